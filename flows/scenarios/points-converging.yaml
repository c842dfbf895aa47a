name: points-converging
description: The same scheme, heading for its actuarial yield by at most 2% a year.
extends: points-pay-as-you-go
projection: {rule: converging, max_cut: 2%}
