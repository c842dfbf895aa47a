# A points scheme, weighed. The shipped points-converging values a member file and projects it.
name: my-points
model: points
assumed:
  scheme: made-up figures; put in your own, then remove this note.
year: 2027
scheme:
  purchase_price: 18
  service_value: 1.15
  call_rate: 110%
  reserves: 900000000
  expenses: 2.5%
  interest: 1.5%
valuation:
  points_bought: 8000000
  points_in_payment: 120000000
  new_liabilities: 135000000
  past_liabilities: 4800000000
