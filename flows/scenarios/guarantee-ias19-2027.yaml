name: guarantee-ias19-2027
description: The made-up insured plan under IAS 19 a year on, at 31 December 2027.
extends: guarantee-ias19
members: guarantee-year-end-extract-2027.csv
opening_balances: guarantee-year-end-extract-2027.csv
valuation_year: 2028
plan:
  salary_ceiling: 67320
  free_reserve: {opening: 14000}
ias19:
  discount_rate: 3.5%
  turnover:
    rate: {16: 8%, 30: 5%, 40: 3%, 55: 0%}
sensitivities:
  ias19.discount_rate: [-0.5%, 0.5%]
  salary_growth: [-0.5%, 0.5%]
