name: guarantee-stable-fund-vertical
description: A pension fund with the vertical method, if interest rates stay low (Xhaët 2020, design 2).
extends: guarantee-stable-branch21
plan:
  vehicle: fund
  method: vertical
  allocation: {cash: 5%, bonds: 70%, equity: 25%}
  bond_maturity: 15
