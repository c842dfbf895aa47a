# Made up. tests/tasks/models/recovery/test_cases.py works out its figures.
model: recovery
years: {first: 2027, last: 2027}
fund:
  evolution: static
  assets: 1000
  active_capital: 579.853
  pensioner_capital: 400
  provisions: {rate_cut: 20.147}
  insured_salaries: 240
  technical_rate: 2%
  credited_rate: 1.5%
  pensioner_duration: 10
expected_return: 1.5%
measures:
  technical_rate: {2027: 1.5%}
