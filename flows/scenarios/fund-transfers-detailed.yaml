name: fund-transfers-detailed
description: What a made-up Swiss fund moved between its generations, from its members, its contribution scale and its new pensioners. Amounts are in thousands of francs.
extends: fund-transfers
assumed:
  bases: the technical rate and the survivor's pension are made up.
members: fund-transfers-members.csv
scales: fund-transfers-scales.csv
retirees: fund-transfers-retirees.csv
technical_rate: {2021: 2%, 2025: 1.75%}
survivor_pension: {rate: 60%, married_share: 70%, age_gap: 3}
