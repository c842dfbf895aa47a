name: fund-employer-pays
description: The employer pays once. Contributions start only if the fund falls below 90%. Amounts are in millions of francs.
extends: fund-no-measures
measures:
  one_off_payment: {2027: 50}
  underfunded:
    credited_rate: 1.25%
  severely_underfunded:
    employer_contribution: 3%
    member_contribution: 1%
