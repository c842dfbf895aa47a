# Made up. tests/tasks/models/recovery/test_cases.py works out its figures.
model: recovery
years: {first: 2027, last: 2033}
fund:
  evolution: static
  assets: 950
  active_capital: 550
  pensioner_capital: 450
  provisions: 0
  insured_salaries: 240
  technical_rate: 2%
  credited_rate: 1.5%
expected_return: 0%
measures:
  one_off_payment: {2027: 67.25}
