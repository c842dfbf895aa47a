name: fund-members-no-measures
description: A made-up Swiss fund that is 93% covered and takes no measure, projected from its members and pensioners.
model: recovery
currency: CHF
assumed:
  fund: the fund, its people, its spouses, their movements and the expected return are made up.
  volatility: fitted on Swiss funds' yearly returns of 2001-2025 (Swisscanto, UBS).
  mortality: the built-in table is scaled to the published life expectancies of BVG 2020.
years: {first: 2027, last: 2041}
members: pk-aktive.csv
pensioners: pk-rentner.csv
mortality:
  life_expectancy: {men: 20.42, women: 22.20, year: 2021}
survivor_pension:
  rate: 60%
  method: collective
  married_share: {men: 70%, women: 30%}
  age_gap: {men: 3, women: 2}
fund:
  evolution: dynamic
  assets: 457'000'000
  technical_rate: 2%
  credited_rate: 1.75%
  interest_policy: {above: 112%, participation: 20%}
  savings_credits: {25: 9%, 35: 12%, 45: 17%, 55: 20%}
  conversion_rate: 5.4%
  conversion_step: 0.15%
  lump_sum_share: 35%
  risk_contribution_rate: 2.5%
  risk_cost_rate: 1.6%
  cost_rate: 0.15%
  wage_growth: 1.25%
  inflation: 1%
  provisions:
    retirement_losses: {from_age: 58}
    risk: 4'000'000
  exit_rates: {18: 15%, 35: 9%, 45: 6%, 55: 3%}
  retirement_rates: {60: 5%, 63: 20%}
  entrants:
    ages: {25: 45%, 35: 30%, 45: 20%, 55: 5%}
    savings: {35: 0.9, 45: 2.2, 55: 4}
expected_return: 3.5%
volatility: 6.2%
simulation: {paths: 10000, seed: 1}
