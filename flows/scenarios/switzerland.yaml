name: switzerland
description: The built-in Switzerland, 1948 to 2075, under OFS's three main scenarios of 2025.
model: demography
years: {first: 1948, last: 2075}
vary:
  population.scenario: [A-00-2025, B-00-2025, C-00-2025]
