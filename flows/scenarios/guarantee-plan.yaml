name: guarantee-plan
description: A made-up Belgian pension fund of 200 members, with simulated interest rates and equity.
model: guarantee
assumed:
  plan: the plan's rules, its past returns, salary growth, inflation and the equity are made up.
  market.curve: made-up round figures; put in the curve of your valuation date.
members: guarantee-plan-members.csv
salary_growth: 2.5%
inflation: 2%
plan:
  vehicle: fund
  employer_rate: 4%
  member_rate: 1%
  fees: 3%
  credited_rate: 2.5%
  allocation: {cash: 5%, bonds: 60%, equity: 35%}
  bond_maturity: 10
market:
  curve: {1: 2.9%, 5: 3.15%, 10: 3.4%, 20: 3.65%, 30: 3.65%}
  short_rate: {calibrate: true}
  equity: {volatility: 18%, correlation: 0.15, premium: 3%}
simulation: {paths: 10000, seed: 1}
