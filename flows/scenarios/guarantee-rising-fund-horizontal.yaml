name: guarantee-rising-fund-horizontal
description: A pension fund with the horizontal method, if interest rates rise (Xhaët 2020, design 3).
extends: guarantee-stable-fund-horizontal
market:
  short_rate: {long_run: 1.84%}
