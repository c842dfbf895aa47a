name: belgian-legal-rate
description: The article 24 rate, recomputed from the National Bank's 10-year OLO yields.
model: legal_rate
years: {first: 2016, last: 2027}
legal_rate:
  use_published: false
