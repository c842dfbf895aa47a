name: avs-stabiliser
description: Whenever the fund is under 90% of a year's expenditure, contributions and VAT rise by 0.25 point each, until it has recovered.
extends: avs-current-law
years: {last: 2050}
assumed:
  stabiliser: the rule is an example, and no bill's.
account:
  stabiliser:
    first_year: 2029
    below: 90%
    contribution_rate: 0.25%
    vat_rate: 0.25%
    steps: 4
    lifted_above: 110%
