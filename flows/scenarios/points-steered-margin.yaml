name: points-steered-margin
description: The under-indexation that keeps six months of reserves for 15 years with 90% probability.
extends: points-steered
solve:
  for: projection.indexation.service_value.margin
  between: [0%, -2%]
  metric: floor_breach_probability
  year: 2027
  equals: 10%
