# `pensionflow fetch` adds the newest months to the yields, and `latest` follows them.
name: my-legal-rate
model: legal_rate
years: {first: 2016, last: latest}
legal_rate:
  yields: ../inputs/olo-yields.csv
  published: ../inputs/fsma-rates.csv
  use_published: false
