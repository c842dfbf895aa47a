# A Swiss fund's actuarial balance sheet on 31 December, from its members and pensioners.
name: my-valuation
model: valuation
currency: CHF
assumed:
  fund: made-up figures; put in your own, then remove this note.
year: 2026
members: ../inputs/pk-aktive.csv
pensioners: ../inputs/pk-rentner.csv
# With your own tables: mortality: {men: ../inputs/men.csv, women: ../inputs/women.csv}
mortality:
  life_expectancy: {men: 20.42, women: 22.20, year: 2021}
survivor_pension:
  rate: 60%
  method: collective
  married_share: {men: 70%, women: 30%}
  age_gap: {men: 3, women: 2}
fund:
  assets: 535'000'000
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
    rate_cut: {technical_rate: 1.75%, year: 2029, since: 2026}
    risk: 4'000'000
expected_return: 3.5%
volatility: 6.2%
