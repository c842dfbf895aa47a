name: points-fixed-yield
description: The same scheme, keeping today's yield whatever comes.
extends: points-pay-as-you-go
projection: {rule: fixed_yield}
