name: lea-RA11_RAMD
description: The 11th revision as drafted, with lower reduction rates for lower incomes (Candolfi and Chaze 2008, table 2.5).
extends: lea-RA11
retirement:
  men: {lowest_income_reduction: {1947: [3.4%, 6.8%, 13.6%]}}
  women: {lowest_income_reduction: {1948: [3.4%, 6.8%, 13.6%]}}
