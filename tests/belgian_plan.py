"""The member of Xhaët (2020, part I, section 7) in a small plan, and random plans."""

import json
from datetime import date, timedelta

import numpy as np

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


MARKET = {
    "short_rate": {"start": 0.02, "long_run": 0.03, "reversion": 0.2, "volatility": 0.012},
    "equity": {"volatility": 0.25, "correlation": 0.1},
}
FORMULAS = {
    "senior": {"from_service": 7, "employer_rate": 0.02},
    "older": {"from_age": 50, "employer_rate": 0.06, "member_rate_above": 0.01},
    "cut": {"from_year": 2029, "until_year": 2031, "member_rate": 0.01},
    "board": {"category": "board", "from_age": 45, "employer_rate": 0.08},
}


def generate(work, seed, **more):
    """Write a random plan of six members, and return each one's dates, salary in 2025 and more."""
    random = np.random.default_rng(seed)

    def pick(*options):
        return options[random.integers(len(options))]

    def after(day, most_days):
        later = day + timedelta(int(random.integers(1, most_days)))
        return pick(later, later, date(later.year + 1, 1, 1))

    end_date, members, lines = pick(None, None, date(2037, 3, 17)), {}, []
    for number in range(6):
        born = date(int(random.integers(1970, 1980)), pick(1, 3, 12), pick(1, 15))
        retires = date(born.year + 65, born.month, 1) + timedelta(31 * (born.day > 1))
        retires, joined = retires.replace(day=1), after(date(pick(2008, 2024), 1, 1), 1500)
        kind = pick("", "", "transfer", "dormant", "death")
        leaves = min(after(joined, pick(300, 2500, 5000)), retires) if kind else None
        salary = int(random.integers(30_000, 90_000))
        category, part_time = pick("staff", "board"), pick(1, 1, 0.8, 0.5)
        lines.append(
            f"m{number},{born},{joined},{salary},2025-06-01,{leaves or ''},{kind},"
            f"{category},{part_time}"
        )
        stops, paid = leaves or retires, leaves if kind in ("transfer", "death") else retires
        ends = end_date or date.max
        members[f"m{number}"] = (
            joined,
            min(stops, ends),
            min(paid, ends),
            kind == "death" and paid <= ends,
            salary,
            {"born": born, "category": category, "part_time": part_time},
        )
    header = f"{HEADER.strip()},category,part_time"
    work.write("members.csv", "\n".join([header, *lines]))
    plan = {
        "vehicle": ("branch21", "fund", "branch21", "branch23")[seed % 4],
        "method": pick("horizontal", "vertical"),
        "frequency": pick("yearly", "monthly"),
        "five_year_rule": pick(True, True, False),
        "employer_rate": pick(0.002, 0.01, 0.05),
        "member_rate": 0.03,
        "salary_ceiling": 60_000,
        "employer_rate_above": pick(0, 0.1),
        "fees": pick(0.02, 0.07),
        "risk_premium": pick(0, 0.1),
        "credited_rate": {2004 + n: round(random.uniform(-0.01, 0.05), 4) for n in range(45)},
        "retirement_age": 65,
        "end_date": end_date and str(end_date),
        "allocation": {"bonds": 0.4, "equity": 0.6},
        "bond_maturity": 10,
        "fee_on_reserves": pick(0, 0.01),
        "ceiling_growth": pick(None, 0.005),
        "waiting_months": pick(None, None, 12),
        "formulas": pick(None, FORMULAS),
    }
    if plan["vehicle"] == "branch21":
        returns = {2004 + n: round(random.uniform(0, 0.03), 4) for n in range(45)}
        plan["profit_sharing"] = pick(None, {"total_return": returns})
        plan["level_premiums"] = pick(True, False)
    scenario = {
        "model": "guarantee",
        "members": "members.csv",
        "plan": plan,
        "valuation_year": 2025,
    }
    work.write("s.yaml", json.dumps(scenario | {"salary_growth": 0.02, "inflation": 0.015} | more))
    return members
