name: fund-members-employer-pays
description: The employer pays once. Contributions start only if the fund falls below 90%.
extends: fund-members-no-measures
measures:
  one_off_payment: {2027: 15'000'000}
  underfunded:
    credited_rate: 1.25%
  severely_underfunded:
    employer_contribution: 3%
    member_contribution: 1%
