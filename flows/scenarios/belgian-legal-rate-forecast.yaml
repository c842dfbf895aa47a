name: belgian-legal-rate-forecast
description: The article 24 rate for ten years, on a market fitted to the OLO yields.
model: legal_rate
years: {first: 2027, last: 2037}
market:
  short_rate: {calibrate: true}
simulation: {paths: 100000, seed: 1}
