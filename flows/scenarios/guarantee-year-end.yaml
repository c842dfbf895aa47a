name: guarantee-year-end
description: A made-up Branch 21 plan at the close of 2026, from its insurer's extract.
model: guarantee
currency: EUR
assumed:
  plan: the plan's rules, its tariff, the profit sharing, salary growth and inflation are made up.
  legal_rate: today's legal rate is assumed to hold for good.
members: guarantee-year-end-extract.csv
opening_balances: guarantee-year-end-extract.csv
valuation_year: 2027
salary_growth: 3%
inflation: 2%
plan:
  vehicle: branch21
  employer_rate: 3%
  employer_rate_above: 8%
  member_rate: 1%
  salary_ceiling: 66000
  ceiling_growth: 2%
  formulas:
    managers: {category: Kader, employer_rate: 5%, employer_rate_above: 10%}
  fees: 4%
  tariff: 1.75%
  profit_sharing: {total_return: 2%}
  free_reserve: {opening: 15000}
legal_rate:
  fixed: {2028: 2.5%}
