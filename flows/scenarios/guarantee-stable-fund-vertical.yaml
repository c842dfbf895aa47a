name: guarantee-stable-fund-vertical
description: Xhaët (2020), design 2, stable market. Pension fund, vertical method.
extends: guarantee-stable-branch21
plan:
  vehicle: fund
  method: vertical
  allocation: {cash: 5%, bonds: 70%, equity: 25%}
  bond_maturity: 15
