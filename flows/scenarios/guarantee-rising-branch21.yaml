name: guarantee-rising-branch21
description: Xhaët (2020), design 1, rising market. Group insurance, horizontal method.
extends: guarantee-stable-branch21
market:
  short_rate: {long_run: 1.84%}
