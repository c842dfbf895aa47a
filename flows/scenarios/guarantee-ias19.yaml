name: guarantee-ias19
description: The made-up insured plan under IAS 19, at 31 December 2026.
extends: guarantee-year-end
assumed:
  ias19: the discount rate, the turnover and the share of transfers are made up.
mortality: built_in
ias19:
  discount_rate: 3.9%
  assets: paragraph_115
  turnover:
    rate: {16: 10%, 30: 6%, 40: 3%, 55: 0%}
    transfer_share: 20%
