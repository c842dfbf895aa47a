"""Small Swiss funds for tests, written as a user would write them."""

from tests.support import series

MEMBERS = """member_id,birth_date,sex,salary,savings,lpp_savings,minimum_benefit
A1,1991-12-31,F,80000,110000,90000,114000
A2,1981-12-31,M,120000,300000,100000,250000
A3,1966-12-31,M,90000,400000,380000,350000"""
PENSIONERS = """member_id,birth_date,sex,kind,pension
P1,1961-12-31,M,old_age,30000
P2,1956-12-31,M,old_age,20000
P3,1946-12-31,F,spouse,12000"""
SCENARIO = """
model: valuation
year: 2026
mortality: {year: 2020}
survivor_pension: {rate: 60%, married_share: 70%, age_gap: 3, method: collective}
fund:
  assets: 2'400'000
  technical_rate: 2%
  credited_rate: 1.5%
  conversion_rate: 5%
  savings_credit_rate: 15%
expected_return: 3.5%
volatility: 6.2%
"""


def fund(work, members=MEMBERS, pensioners=PENSIONERS):
    """The scenario of a fund with these files. None leaves one out."""
    files = {"members": members, "pensioners": pensioners}
    keys = [f"{k}: {work.write(f'{k}.csv', text).name}\n" for k, text in files.items() if text]
    return work.write("fund.yaml", SCENARIO + "".join(keys))


def figure(results, metric, segment="all"):
    """The value of a metric that has one year."""
    [value] = series(results, metric, segment).values()
    return value


def rows(results):
    return results.details["valuation_by_member"]
