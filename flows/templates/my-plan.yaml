# What is owed to each member. Add `market`, as in my-guarantee.yaml, for what it may cost.
name: my-plan
model: guarantee
assumed:
  plan: made-up figures; put in your own, then remove this note.
members: ../inputs/members.csv
valuation_year: latest        # the last year whose legal rate the yields fix
years: {first: 2020, last: latest}
salary_growth: 2.5%
inflation: 2%
legal_rate:
  yields: ../inputs/olo-yields.csv
  published: ../inputs/fsma-rates.csv
plan:
  vehicle: branch21
  employer_rate: 4%
  member_rate: 1%
  fees: 6%
  credited_rate: {2004: 3.25%, 2013: 2%, 2016: 0.75%, 2023: 1.75%}
