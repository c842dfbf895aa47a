# AGIRC-ARRCO's published rule: the service value follows prices less 0.4 point (agreement of
# 5 October 2023), and six months of pensions are held at all times over 15 years.
name: points-steered
description: A made-up points scheme that is steered on AGIRC-ARRCO's rule.
model: points
assumed:
  scheme: the scheme's values, reserves, interest and entrants are made up.
  economy: the rates, volatilities and correlations of prices, wages and returns are made up.
year: 2027
currency: EUR
scheme:
  purchase_price: 20
  service_value: 1.32
  call_rate: 127%
  reserves: 215000000
  expenses: 2%
  interest: 1.5%
  retirement_age: 64
  floor: {months: 6, horizon: 15}
members: points-members.csv
survivor_pension: {rate: 60%, married_share: 65%, age_gap: 2, from_age: 55}
projection:
  until: 2050
  rule: indexed
  indexation:
    service_value: {margin: -0.4%, no_cut: true}
  entry_age: 25
  entrant_growth: -0.3%
  career_growth: 1%
  exit_rate: 1%
economy:
  inflation: 1.75%
  wage_growth: 2.75%
  inflation_volatility: 0.8%
  wage_volatility: 0.6%
  persistence: 50%
  inflation_correlation: -0.2
  wage_correlation: 0.2
expected_return: 3.5%
volatility: 7%
simulation: {paths: 5000, seed: 1}
