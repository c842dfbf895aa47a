name: my-guarantee
model: guarantee
assumed:
  market: made-up figures; put in your own, then remove this note.
career: {start: latest, years: 40}
plan:
  vehicle: fund               # or branch21
  allocation: {cash: 5%, bonds: 60%, equity: 35%}
  bond_maturity: 10
legal_rate:
  yields: ../inputs/olo-yields.csv
  published: ../inputs/fsma-rates.csv
market:
  short_rate: {start: 2.5%, long_run: 3.5%, reversion: 0.15, volatility: 0.7%}
  equity: {volatility: 18%, correlation: 0.15, premium: 0%}
simulation: {paths: 20000, seed: 1}
vary:
  plan.method: [horizontal, vertical]
