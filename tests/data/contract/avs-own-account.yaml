# A scenario with the account of the first release: one return, and other expenditure as a share.
extends: avs-current-law
account:
  year: 2023
  fund: 49_892_000_000
  fund_return: 3%
  other_expenditure: 7.1%
  vat_base: 318_400_000_000
  vat_rate: 1.4%
  other_revenue: 480_000_000
