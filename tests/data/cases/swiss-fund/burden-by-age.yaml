# Made up. tests/tasks/models/recovery/test_cases.py works out its figures.
model: recovery
years: {first: 2003, last: 2006}
members: burden-by-age-members.csv
fund:
  evolution: static
  assets: 95'000'000
  pensioner_capital: 40'000'000
  provisions: 5'000'000
  technical_rate: 4%
  credited_rate: 4%
expected_return: 4%
measures:
  employer_contribution: 1.5%
  member_contribution: 1.5%
  credited_rate: {2003: 0%, 2005: 1.5%, 2006: 2%}
