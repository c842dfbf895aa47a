# Made up. tests/tasks/models/recovery/test_cases.py works out its figures.
model: recovery
years: {first: 2027, last: 2027}
fund:
  evolution: dynamic
  assets: 1000
  active_capital: 1000
  mandatory_share: 100%
  pensioner_capital: 0
  provisions: 0
  insured_salaries: 300
  pensions: 0
  technical_rate: 1.25%
  credited_rate: 1.25%
  retirement_rate: 10%
  conversion_rate: 6.8%
  actuarial_conversion_rate: 5%
  savings_credit_rate: 0%
  exit_rate: 0%
  entry_rate: 0%
  wage_growth: 0%
  inflation: 0%
expected_return: 1.25%
measures:
  conversion_rate: 5%
