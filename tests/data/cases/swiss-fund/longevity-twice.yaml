# Made up. tests/tasks/models/recovery/test_cases.py works out its figures.
model: recovery
years: {first: 2027, last: 2037}
fund:
  evolution: dynamic
  assets: 1000
  active_capital: 1000
  pensioner_capital: 0
  provisions: 0
  insured_salaries: 300
  pensions: 0
  technical_rate: 2%
  credited_rate: 2%
  retirement_rate: {2027: 50%, 2028: 0%}
  conversion_rate: 5.06%
  longevity_rate: 0.5%
  savings_credit_rate: 0%
  exit_rate: 0%
  entry_rate: 0%
  wage_growth: 0%
  inflation: 0%
survivor_pension: {rate: 60%, married_share: 70%, age_gap: 3}
expected_return: 2%
