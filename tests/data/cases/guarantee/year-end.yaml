# Made up. tests/tasks/models/guarantee/test_real_plans.py derives its right figures.
model: guarantee
members: year-end.csv
opening_balances: year-end-balances.csv
salary_growth: 2%
inflation: 2%
years: {first: 2027, last: 2027}
plan: {vehicle: branch21, employer_rate: 6%, member_rate: 2%, fees: 5%, credited_rate: 1.75%}
