# Made up. tests/tasks/models/guarantee/test_real_plans.py derives its right figures.
model: guarantee
members: new-member.csv
valuation_year: 2027
salary_growth: 0%
inflation: 2%
plan: {vehicle: fund, employer_rate: 4%, retirement_age: 67, allocation: {cash: 100%, bonds: 0%, equity: 0%}}
legal_rate: {fixed: {2028: 2.5%}}
market:
  short_rate: {start: 2%, long_run: 2%, reversion: 0.15, volatility: 0.001%}
simulation: {paths: 100, seed: 1}
