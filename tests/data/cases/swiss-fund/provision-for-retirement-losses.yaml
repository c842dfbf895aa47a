# Made up. tests/tasks/models/recovery/test_cases.py works out its figures.
model: recovery
years: {first: 2027, last: 2027}
fund:
  evolution: dynamic
  assets: 1000
  active_capital: 500
  pensioner_capital: 480
  provisions: {retirement_losses: 20}
  insured_salaries: 200
  pensions: 30
  technical_rate: 0%
  credited_rate: 0%
  retirement_rate: 20%
  conversion_rate: 6%
  actuarial_conversion_rate: 5%
  savings_credit_rate: 0%
  exit_rate: 0%
  entry_rate: 0%
  wage_growth: 0%
  inflation: 0%
expected_return: 0%
