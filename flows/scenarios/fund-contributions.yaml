name: fund-contributions
description: Employer and members each pay 2.5% of salaries while the fund is underfunded. Amounts are in millions of francs.
extends: fund-no-measures
measures:
  underfunded:
    credited_rate: 1.25%
    employer_contribution: 2.5%
    member_contribution: 2.5%
