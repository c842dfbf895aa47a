name: points-reserve-floor
description: A made-up ageing scheme at the highest indexation that keeps two years of reserves.
extends: points-pay-as-you-go
scheme:
  floor: {months: 24, horizon: 40}
projection: {rule: reserve_floor}
