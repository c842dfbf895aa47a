name: fund-transfers
description: What a made-up Swiss fund moved between its generations, from its accounts.
model: transfers
accounts: fund-transfers-accounts.csv
