name: guarantee-rising-branch21
description: Group insurance with the horizontal method, if interest rates rise (Xhaët 2020, design 1).
extends: guarantee-stable-branch21
market:
  short_rate: {long_run: 1.84%}
