name: guarantee-zero-floor
description: Xhaët (2020), design 2, stable market, if the law's floor were 0%.
extends: guarantee-stable-fund-vertical
legal_rate:
  floor: 0%
