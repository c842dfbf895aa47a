name: avs-balancing-rate
description: The contribution rate from 2028 at which revenue meets expenditure in 2040.
extends: avs-current-law
years: {last: 2050}
solve:
  for: law.contribution_rate.2028
  between: [8.7%, 12%]
  metric: balance
  year: 2040
  equals: 0
