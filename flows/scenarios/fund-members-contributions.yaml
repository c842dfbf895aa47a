name: fund-members-contributions
description: Employer and members each pay 1.5% of salaries while the fund is underfunded.
extends: fund-members-no-measures
measures:
  underfunded:
    credited_rate: 1.25%
    employer_contribution: 1.5%
    member_contribution: 1.5%
