name: points-converging
description: A made-up ageing scheme that heads for its actuarial yield by at most 2% a year.
extends: points-pay-as-you-go
projection: {rule: converging, max_cut: 2%}
