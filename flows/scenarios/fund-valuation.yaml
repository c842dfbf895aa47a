name: fund-valuation
description: The balance sheet of a made-up Swiss fund with 2,000 members and 720 pensioners.
model: valuation
currency: CHF
assumed:
  fund: the fund, its people, its spouses and its expected return are made up.
  volatility: fitted on Swiss funds' yearly returns of 2001-2025 (Swisscanto, UBS).
  mortality: the built-in table is scaled to the published life expectancies of BVG 2020.
year: 2026
members: pk-aktive.csv
pensioners: pk-rentner.csv
mortality:
  life_expectancy: {men: 20.42, women: 22.20, year: 2021}
survivor_pension:
  rate: 60%
  method: collective
  married_share: {men: 70%, women: 30%}
  age_gap: {men: 3, women: 2}
fund:
  assets: 457'000'000
  technical_rate: 2%
  credited_rate: 1.75%
  savings_credits: {25: 9%, 35: 12%, 45: 17%, 55: 20%}
  conversion_rate: 5.4%
  lump_sum_share: 35%
  risk_contribution_rate: 2.5%
  risk_cost_rate: 1.6%
  cost_rate: 0.15%
  wage_growth: 1.25%
  provisions:
    retirement_losses: {from_age: 58}
    risk: 4'000'000
expected_return: 3.5%
volatility: 6.2%
