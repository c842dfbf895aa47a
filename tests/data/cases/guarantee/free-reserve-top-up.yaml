# Made up. tests/tasks/models/guarantee/test_real_plans.py derives its right figures.
model: guarantee
members: free-reserve.csv
opening_balances: free-reserve-balances.csv
valuation_year: 2027
salary_growth: 0%
years: {first: 2027, last: 2027}
plan: {vehicle: fund, employer_rate: 0%, member_rate: 2%, credited_rate: 2.5%, free_reserve: {opening: 50000}}
