# For Switzerland, run `pensionflow fetch` and take `population` from the end of my-avs.yaml.
name: my-population
model: demography
years: {first: 2025, last: 2040}
population:
  observed: ../inputs/population.csv
  rates: ../inputs/rates.csv
