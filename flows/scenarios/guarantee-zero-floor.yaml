name: guarantee-zero-floor
description: A pension fund with the vertical method, if interest rates stay low and the law's floor is 0%.
extends: guarantee-stable-fund-vertical
legal_rate:
  floor: 0%
