name: guarantee-rising-fund-horizontal
description: Xhaët (2020), design 3, rising market. Pension fund, horizontal method.
extends: guarantee-stable-fund-horizontal
market:
  short_rate: {long_run: 1.84%}
