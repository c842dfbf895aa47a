name: guarantee-stable-fund-horizontal
description: Xhaët (2020), design 3, stable market. Pension fund, horizontal method.
extends: guarantee-stable-fund-vertical
plan:
  method: horizontal
