# Made up. tests/tasks/models/guarantee/test_real_plans.py derives its right figures.
model: guarantee
members: old-tariff.csv
valuation_year: 2027
salary_growth: 0%
years: {first: 2027, last: 2027}
plan: {vehicle: branch21, employer_rate: 4%, credited_rate: {2004: 3.25%, 2013: 2.25%, 2016: 0.75%}}
