# Made up. tests/tasks/models/recovery/test_cases.py works out its figures.
model: recovery
years: {first: 2027, last: 2027}
fund:
  evolution: static
  assets: 1000
  active_capital: 600
  pensioner_capital: 400
  provisions: 0
  insured_salaries: 240
  technical_rate: 2%
  credited_rate: 2%
allocation: {cash: 45%, equity: 30%, real_estate: 25%}
market:
  short_rate: {start: 1%, long_run: 1%, reversion: 0.15, volatility: 0%}
  equity: {volatility: 16%, correlation: 0, premium: 4%}
  classes:
    real_estate: {premium: 2%, volatility: 8%, correlations: {equity: 0.3}}
simulation: {paths: 20000, seed: 1}
