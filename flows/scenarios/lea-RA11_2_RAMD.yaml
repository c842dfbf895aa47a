name: lea-RA11_2_RAMD
description: The 11th revision with lower reduction rates for lower incomes, where women choose as men do.
extends: lea-RA11_2
retirement:
  men: {lowest_income_reduction: {1947: [3.4%, 6.8%, 13.6%]}}
  women: {lowest_income_reduction: {1948: [3.4%, 6.8%, 13.6%]}}
