name: guarantee-stable-fund-horizontal
description: A pension fund with the horizontal method, if interest rates stay low (Xhaët 2020, design 3).
extends: guarantee-stable-fund-vertical
plan:
  method: horizontal
