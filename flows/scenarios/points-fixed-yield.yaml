name: points-fixed-yield
description: A made-up ageing scheme that keeps today's yield whatever comes.
extends: points-pay-as-you-go
projection: {rule: fixed_yield}
