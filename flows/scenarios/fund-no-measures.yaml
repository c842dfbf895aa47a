name: fund-no-measures
description: A made-up Swiss fund that is 88% covered, and does nothing about it. Amounts are in millions of francs.
model: recovery
assumed:
  fund: the fund, in millions of francs, and its expected return are made up.
  volatility: fitted on Swiss funds' yearly returns of 2001-2025 (Swisscanto, UBS).
years: {first: 2027, last: 2041}
fund:
  evolution: dynamic
  assets: 880
  active_capital: 560
  pensioner_capital: 400
  provisions: 40
  insured_salaries: 240
  pensions: 29
  technical_rate: 1.75%
  credited_rate: 2%
  conversion_rate: 5.6%
  savings_credit_rate: 16%
  risk_contribution_rate: 2.5%
  risk_cost_rate: 1.6%
  cost_rate: 0.15%
  indexation: 0%
  exit_rate: 9%
  entry_rate: 7%
  retirement_rate: 5%
  lump_sum_share: 35%
  membership_growth: 0%
  wage_growth: 1.25%
  inflation: 1%
survivor_pension: {rate: 60%, married_share: 70%, age_gap: 3}
expected_return: 3.5%
volatility: 6.2%
simulation: {paths: 10000, seed: 1}
