name: fund-recovery-in-seven-years
description: The smallest contribution, from employer and members each, that gives a 75% chance of being covered at the end of 2033. Amounts are in millions of francs.
extends: fund-contributions
solve:
  for:
    - measures.underfunded.employer_contribution
    - measures.underfunded.member_contribution
  between: [0%, 10%]
  metric: coverage_probability
  year: 2033
  equals: 75%
