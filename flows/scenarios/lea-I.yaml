name: lea-I
description: Candolfi and Chaze (2008). The 10th revision, with no early retirement.
model: avs
assumed:
  economy: the paper's wage growth and inflation from 2007 on, which are not what happened.
  calibration: wage_level, income_level and emigrant_years are fitted on OFAS's totals to 2006.
years: {first: 2005, last: 2030}
prices: 2006
law: {as_of: 2007}
economy:
  wage_growth: 2.5%
  inflation: {2007: 0.6%, 2008: 1.2%, 2009: 1.5%}
labour: {wage_level: 111.55%}
pensioners: {income_level: 83.6%}
migration: {return_probability: 5%, emigrant_years: 79.34%}
