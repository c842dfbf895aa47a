name: fund-transfers
description: What a made-up Swiss fund moved between its generations, from its accounts. Amounts are in thousands of francs.
model: transfers
accounts: fund-transfers-accounts.csv
