name: avs-current-law
description: The AVS under the law of 2026, with AVS 21 and the 13th pension.
model: avs
assumed:
  economy: wage growth, inflation and the return on the fund are assumed, and the past wage drift goes on.
  calibration: the levels of incomes, the wage drift and migration are fitted on OFAS's totals to 2023, and couples' incomes on the official cost of lifting their cap.
  retirement: shares of early pensions are the paper's, then read off OFAS's counts; later ones and deferrals are guessed.
  account: other expenditure keeps its ratio of 2023, and VAT follows earnings. No new funding of the 13th pension is counted.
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
  wage_level: 110.99%
  wage_drift: 0.27%
  participation_drift:
    women: {1995: 2%, 2011: 1%, 2024: 0%}
pensioners: {income_level: 106.69%, couple_income_level: 85.14%}
migration: {return_probability: 1.03%, emigrant_years: 52.48%}
account:
  year: 2023
  fund: 49_892_000_000
  fund_return: 3%
  other_expenditure: 7.1%
  vat_base: 318_400_000_000
  vat_rate: 1.4%
  other_revenue: 480_000_000
