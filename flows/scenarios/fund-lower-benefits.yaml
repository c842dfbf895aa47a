name: fund-lower-benefits
description: Nobody pays in. The actives get no interest, and new pensions fall for good. Amounts are in millions of francs.
extends: fund-no-measures
measures:
  conversion_rate: {2028: 5.2%, 2029: 4.8%}
  underfunded:
    credited_rate: 0%
