name: fund-contributions
description: Employer and members pay in while the fund is underfunded.
extends: fund-no-measures
measures:
  underfunded:
    credited_rate: 1.25%
    employer_contribution: 2.5%
    member_contribution: 2.5%
