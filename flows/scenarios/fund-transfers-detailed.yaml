name: fund-transfers-detailed
description: The same fund, from its members, its scale and its new pensioners.
extends: fund-transfers
assumed:
  bases: the technical rate and the survivor's pension are made up.
members: fund-transfers-members.csv
scales: fund-transfers-scales.csv
retirees: fund-transfers-retirees.csv
technical_rate: {2021: 2%, 2025: 1.75%}
survivor_pension: {rate: 60%, married_share: 70%, age_gap: 3}
