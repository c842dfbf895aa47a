# One made-up member with 15 years served and 20 to go, whose figures have closed forms.
name: ias19
model: guarantee
currency: EUR
members: ias19-members.csv
opening_balances: ias19-balances.csv
valuation_year: 2027
salary_growth: 0%
inflation: 2%
legal_rate: {fixed: {2028: 2.5%}}
plan:
  vehicle: branch21
  method: horizontal
  employer_rate: 4%
  credited_rate: 1.75%
ias19:
  discount_rate: 3.5%
  attribution: formula    # or straight_line
  assets: paragraph_115   # or reserves, or an amount at market value
