# Made up. tests/tasks/models/recovery/test_cases.py works out its figures.
model: recovery
years: {first: 2027, last: 2056}
fund:
  evolution: dynamic
  assets: 1150
  active_capital: 1000
  pensioner_capital: 0
  provisions: 0
  insured_salaries: 300
  pensions: 0
  technical_rate: 1.75%
  credited_rate: 1.25%
  interest_policy: {above: 115%, participation: 25%}
  retirement_rate: 0%
  savings_credit_rate: 0%
  exit_rate: 0%
  entry_rate: 0%
  wage_growth: 0%
  inflation: 0%
expected_return: 4%
