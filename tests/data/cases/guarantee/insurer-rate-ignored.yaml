# Made up. tests/tasks/models/guarantee/test_real_plans.py derives its right figures.
model: guarantee
members: new-member.csv
valuation_year: 2027
salary_growth: 0%
inflation: 2%
plan: {vehicle: branch21, employer_rate: 4%, retirement_age: 67, credited_rate: {2027: 1.75%}}
legal_rate: {fixed: {2028: 2.5%}}
market:
  short_rate: {calibrate: true}
simulation: {paths: 2000, seed: 1}
