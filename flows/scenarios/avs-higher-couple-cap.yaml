name: avs-higher-couple-cap
description: From 2030 a couple draws up to 175% of the maximum pension, in place of 150%.
extends: avs-current-law
law:
  couple_cap: {2030: 175%}
