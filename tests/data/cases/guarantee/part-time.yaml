# Made up. tests/tasks/models/guarantee/test_real_plans.py derives its right figures.
model: guarantee
members: part-time.csv
valuation_year: 2027
salary_growth: 0%
inflation: 2%
plan: {vehicle: branch21, employer_rate: 3%, salary_ceiling: 60000, employer_rate_above: 9%, retirement_age: 67, credited_rate: 1.75%}
legal_rate: {fixed: {2028: 2.5%}}
