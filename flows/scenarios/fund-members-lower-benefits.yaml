name: fund-members-lower-benefits
description: Nobody pays in. Accounts get no interest above the LPP minimum, and new pensions fall for good.
extends: fund-members-no-measures
measures:
  conversion_rate: {2028: 5.2%, 2029: 5%}
  underfunded:
    credited_rate: 0%
