name: guarantee-equity-limit
description: The largest equity share that holds the employer's 95th-percentile extra cost to 40% of its premiums.
extends: guarantee-stable-fund-vertical
assumed:
  limit: the employer's limit of 40% is made up.
simulation: {paths: 20000}
solve:
  for: plan.allocation.equity
  rest: plan.allocation.bonds
  between: [50%, 0%]  # downwards, so that the share found is within the limit
  metric: extra_cost
  year: 2064
  statistic: p95
  equals: 40%
