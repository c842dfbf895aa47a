name: points-pay-as-you-go
description: A made-up ageing points scheme that pays out each year what it takes in.
model: points
assumed:
  scheme: the scheme's values, reserves, interest and entrants are made up.
year: 2027
scheme:
  purchase_price: 20
  service_value: 1.2
  reserves: 1500000000
  expenses: 2%
  interest: 1.5%
  retirement_age: 64
members: points-members.csv
survivor_pension: {rate: 60%, married_share: 65%, age_gap: 2, from_age: 55}
projection:
  until: 2126
  rule: pay_as_you_go
  entry_age: 25
  entrant_growth: -0.3%
  career_growth: 1%
  exit_rate: 1%
  # Stated apart, so that a change under `scheme` is a reform from 2027 on.
  past: {purchase_price: 20, service_value: 1.2, call_rate: 100%, retirement_age: 64}
