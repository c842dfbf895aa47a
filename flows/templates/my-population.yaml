# For Switzerland, name OFS's cube px-x-0102030000_101 as `observed`,
# and replace `rates` by `scenario: A-00-2025`.
name: my-population
model: demography
years: {first: 2025, last: 2040}
population:
  observed: ../inputs/population.csv
  rates: ../inputs/rates.csv
