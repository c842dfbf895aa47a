# Made up. tests/tasks/models/guarantee/test_real_plans.py derives its right figures.
model: guarantee
members: extract-fr.csv
opening_balances: extract-fr.csv
valuation_year: 2027
salary_growth: 2%
years: {first: 2027, last: 2027}
plan: {vehicle: branch21, employer_rate: 4%, member_rate: 1%, credited_rate: 1.75%}
