name: guarantee-rising-fund-vertical
description: A pension fund with the vertical method, if interest rates rise (Xhaët 2020, design 2).
extends: guarantee-stable-fund-vertical
market:
  short_rate: {long_run: 1.84%}
