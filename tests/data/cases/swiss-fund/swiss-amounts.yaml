# Made up. tests/tasks/models/recovery/test_cases.py works out its figures.
model: recovery
years: {first: 2027, last: 2027}
fund:
  evolution: static
  assets: 880'000
  active_capital: 560'000
  pensioner_capital: 400’000
  provisions: 40'000.00
  insured_salaries: 240'000
  technical_rate: 2%
  credited_rate: 2%
expected_return: 2%
