name: guarantee-rising-fund-vertical
description: Xhaët (2020), design 2, rising market. Pension fund, vertical method.
extends: guarantee-stable-fund-vertical
market:
  short_rate: {long_run: 1.84%}
