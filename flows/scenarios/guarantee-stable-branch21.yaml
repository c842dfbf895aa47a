name: guarantee-stable-branch21
description: Group insurance with the horizontal method, if interest rates stay low (Xhaët 2020, design 1).
model: guarantee
assumed:
  market: the thesis' market of 2020, with rates fitted on 1991-2015, is not today's.
career: {start: 2020, years: 44}
plan:
  vehicle: branch21
  method: horizontal
  compounding: continuous
  five_year_rule: false
legal_rate:
  use_published: false
  average_until: january
  change_test: rate_in_force
market:
  short_rate: {start: 1.34%, long_run: 1.34%, reversion: 0.15, volatility: 0.41%}
  equity: {volatility: 18%, correlation: 0.15, premium: 0%}
simulation: {paths: 200000, seed: 1}
