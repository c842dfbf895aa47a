# Made up. tests/tasks/models/recovery/test_cases.py works out its figures.
model: recovery
years: {first: 2027, last: 2031}
members: retirement-wave-members.csv
pensioners: retirement-wave-pensioners.csv
survivor_pension: {rate: 60%, married_share: 100%, age_gap: 3}
fund:
  evolution: dynamic
  assets: 128923672
  technical_rate: 2%
  credited_rate: 2%
  savings_credit_rate: 18%
  conversion_rate: 6.8%
  exit_rate: 0%
  active_mortality: 0%
  wage_growth: 0%
  inflation: 0%
expected_return: 2%
