name: points-interest-paid
description: A made-up ageing scheme that pays out what it takes in, and the interest on its reserves.
extends: points-pay-as-you-go
projection: {rule: pay_out_interest}
