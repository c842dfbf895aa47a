name: fund-recovery-in-seven-years
description: The smallest contribution, from employer and members each, with which the fund is covered at the end of 2033 with 75% probability.
extends: fund-contributions
solve:
  for:
    - measures.underfunded.employer_contribution
    - measures.underfunded.member_contribution
  between: [0%, 10%]
  metric: coverage_probability
  year: 2033
  equals: 75%
