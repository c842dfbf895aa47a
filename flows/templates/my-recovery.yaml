# A recovery plan for a Swiss fund. The shipped fund-no-measures shows a dynamic fund.
name: my-recovery
model: recovery
assumed:
  fund: made-up figures; put in your own, then remove this note.
years: {first: 2027, last: 2036}
fund:
  evolution: static
  assets: 92
  active_capital: 55
  pensioner_capital: 40
  provisions: 5
  insured_salaries: 25
  technical_rate: 1.75%
  credited_rate: 2%
  longevity_rate: 0.5%
expected_return: 3%
volatility: 6%
simulation: {paths: 10000, seed: 1}
measures:
  underfunded:
    credited_rate: 1.25%
    employer_contribution: 1.5%
    member_contribution: 1.5%
