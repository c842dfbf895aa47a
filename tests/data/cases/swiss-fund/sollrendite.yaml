# Made up. tests/tasks/models/recovery/test_cases.py works out its figures.
model: recovery
years: {first: 2027, last: 2027}
fund:
  evolution: dynamic
  assets: 1200
  active_capital: 800
  pensioner_capital: 200
  provisions: 0
  insured_salaries: 400
  pensions: 14
  technical_rate: 2%
  credited_rate: 2%
  retirement_rate: 0%
  savings_credit_rate: 18%
  exit_rate: 0%
  entry_rate: 0%
  wage_growth: 0%
  inflation: 0%
expected_return: 1.666667%
