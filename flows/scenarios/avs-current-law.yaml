name: avs-current-law
description: The AVS under the law of 2026, with AVS 21 and the 13th pension.
model: avs
assumed:
  economy: wage growth, inflation and the return on the fund are assumed, and the past wage drift goes on.
  calibration: incomes, the wage drift and migration are fitted on the years up to 2025, and couples' incomes on the official cost of lifting their cap.
  retirement: shares of early pensions are the paper's, then read off OFAS's counts; later ones, deferrals and recalculations are guessed.
  account: the fund of 2025 is derived from published figures, and VAT follows earnings. No new funding of the 13th pension is counted.
years: {first: 2024, last: 2070}
prices: 2024
economy:
  wage_growth: 2%
  inflation: 1%
retirement:
  men:
    early:  # by birth year: one year early, two years early
      1936: [4.6%]
      1937: [5.9%]
      1938: [4.1%, 2.8%]
      1939: [4.2%, 2.8%]
      1940: [4.1%, 3.1%]
      1941: [4.1%, 3.5%]
      1942: [4%, 3.7%]
      1943: [5%, 4%]
      1958: [3.5%, 5%]
    deferred: {1945: [0.6%, 0.4%, 0.2%, 0.2%, 0.4%]}
  women:
    early:
      1939: [16.1%]
      1940: [13.9%]
      1941: [13.6%]
      1942: [11.9%, 11.3%]
      1943: [10.7%, 11.4%]
      1944: [12%, 12.3%]
      1945: [12%, 10%]
      1948: [3.5%, 4%]
      1961: [6%, 7%]
      1964: [6%, 5%, 4%]
      1970: [3.5%, 5%]
    deferred: {1945: [0.6%, 0.4%, 0.2%, 0.2%, 0.4%]}
labour:
  wage_level: 121.24%
  self_employed_level: 34.13%
  wage_drift: {2001: 0.28%, 2024: 0.887%, 2025: -1.201%, 2026: 0.28%}
  participation_drift:
    women: {1995: 2%, 2011: 1%, 2024: 0%}
pensioners:
  income_level: 108.37%
  couple_income_level: 85.14%
  widowed_income_level: 81.28%
  recalculation: {take_up: 50%, with_gaps: 25%}
migration: {return_probability: 2.55%, emigrant_years: 55.42%, guest_workers: 2.29%}
account:
  year: 2025
  published: true
  fund: 60_104_000_000
  ai_debt: 10_284_000_000
  ai_interest: 2.1%
  receivables: 5_180_000_000  # the fund less the AI's debt and the invested 44.64 billion
  asset_return: 3%
  spending:  # OFAS's accounts and statistics
    year: 2023
    widows: 949_000_000
    widows_abroad: 921_000_000
    widows_drift: 1.13%
    orphans: 229_000_000
    children: 270_000_000
    allowances: 785_000_000
    costs: 330_000_000
  vat_base: 334_900_000_000
  vat_base_year: 2025
  vat_rate: {2020: 1%, 2024: 1.4%}
  vat_first_year: 84%  # as in 2024
  other_revenue: 291_000_000  # the casino tax and recourse, as on average in 2012-2022
