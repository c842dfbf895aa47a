name: lea-RA11_2_RAMD
description: As lea-RA11_2, with lower reduction rates for lower incomes (table 2.5).
extends: lea-RA11_2
retirement:
  men: {lowest_income_reduction: {1947: [3.4%, 6.8%, 13.6%]}}
  women: {lowest_income_reduction: {1948: [3.4%, 6.8%, 13.6%]}}
