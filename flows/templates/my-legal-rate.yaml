# `pensionflow fetch` adds the newest months to the yields. Then raise `last`.
name: my-legal-rate
model: legal_rate
years: {first: 2016, last: 2027}
legal_rate:
  yields: ../inputs/olo-yields.csv
  published: ../inputs/fsma-rates.csv
  use_published: false
