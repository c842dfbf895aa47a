"""The member of Xhaët (2020, part I, section 7) in a small plan, for tests to vary."""

HEADER = "member_id,birth_date,affiliation_date,salary,salary_date,exit_date,exit_type\n"
THESIS = "0001,1967-01-01,2014-01-01,40000,2014-01-01,"
SCENARIO = """\
model: guarantee
members: members.csv
salary_growth: 3%
inflation: 2%
plan: {vehicle: branch21, employer_rate: 5%, member_rate: 2%, fees: 7%, credited_rate: 0.25%}
legal_rate: {fixed: {2028: 2%}}
"""


def write_plan(work):
    work.write("s.yaml", SCENARIO)
    work.write("members.csv", HEADER + THESIS + ",")
