name: fund-valuation-2027
description: The made-up Swiss fund a year on, with longer lives and a lower technical rate.
extends: fund-valuation
assumed:
  year: the events of 2027, its return of 5.8% and the new bases are made up.
year: 2027
members: pk-aktive-2027.csv
pensioners: pk-rentner-2027.csv
mortality:
  life_expectancy: {men: 20.6, women: 22.35, year: 2021}
fund:
  assets: 477'035'775
  technical_rate: 1.75%
  credited_rate: {2027: 2.5%, 2028: 1.75%}
