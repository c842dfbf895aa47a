# What a Swiss fund moves between its actives and its pensioners, from its yearly accounts.
name: my-transfers
model: transfers
accounts: ../inputs/accounts.csv
# State your technical rate to get the OAK BV's estimate of redistribution too.
# technical_rate: 2%
