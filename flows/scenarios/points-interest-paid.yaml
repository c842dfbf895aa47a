name: points-interest-paid
description: The same scheme, also paying out the interest on its reserves.
extends: points-pay-as-you-go
projection: {rule: pay_out_interest}
