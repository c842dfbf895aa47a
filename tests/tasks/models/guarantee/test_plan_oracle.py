"""The engine against the obvious ledger, on generated plans."""

import json
import math
from collections import Counter
from datetime import date, timedelta
from functools import cache

import numpy as np
import polars as pl
import pytest

from tasks.engines.guarantee.deterministic import value_plan
from tasks.engines.monte_carlo import Draws
from tasks.models.guarantee.inputs import SOURCES
from tests.obvious_ledger import ObviousLedger, time
from tests.support import checked, compute, series

RISES = pl.read_csv(SOURCES["plan.pivot_index"].path, comment_prefix="#")["month"].to_list()
MARKET = {
    "short_rate": {"start": 0.02, "long_run": 0.03, "reversion": 0.2, "volatility": 0.012},
    "equity": {"volatility": 0.25, "correlation": 0.1},
}


@cache
def pivot(day):
    later = max(time(day) - time(date(2026, 10, 1)), 0)
    return 1.02 ** sum(month <= f"{day:%Y-%m}" for month in RISES) * 1.015**later


def generate(work, seed, **more):
    """A scenario, and each member's dates and salary in 2025."""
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
        lines.append(f"m{number},{born},{joined},{salary},2025-06-01,{leaves or ''},{kind}")
        stops, paid = leaves or retires, leaves if kind in ("transfer", "death") else retires
        ends = end_date or date.max
        members[f"m{number}"] = (
            joined,
            min(stops, ends),
            min(paid, ends),
            kind == "death" and paid <= ends,
            salary,
        )
    header = "member_id,birth_date,affiliation_date,salary,salary_date,exit_date,exit_type"
    work.write("members.csv", "\n".join([header, *lines]))
    plan = {
        "vehicle": pick("branch21", "fund"),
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
    }
    scenario = {
        "model": "guarantee",
        "members": "members.csv",
        "plan": plan,
        "valuation_year": 2025,
    }
    work.write("s.yaml", json.dumps(scenario | {"salary_growth": 0.02, "inflation": 0.015} | more))
    return members


def obvious(plan, member, credited, legal):
    *dates, salary = member
    return ObviousLedger(
        plan,
        *dates,
        lambda year: salary * 1.02 ** (year - 2025),
        lambda year: 60_000 * 1.02 ** (year - 2025),
        credited,
        lambda year: 0.0325 if year < 2016 else legal(year),
        lambda year: 0.0375 if year < 2016 else legal(year),
        pivot,
    )


@pytest.mark.parametrize("seed", range(16))
def test_the_ledger(work, seed):
    legal = {year: 0.0175 + 0.0025 * ((year * 7 + seed) % 9) for year in range(2016, 2050)}
    members = generate(work, seed, legal_rate={"fixed": legal})
    plan, results, payments = checked("s.yaml").scenario.plan, compute("s.yaml"), Counter()
    for name, member in members.items():
        ledger = obvious(plan, member, plan.credited_rate.get, legal.get)
        balances, top_ups, settlement = ledger.years()
        rows = results.details["guarantee_by_member"].filter(member_id=name)
        found = {
            y: b
            for y, *b in rows.select(
                "year", "reserves", "employer_guarantee", "member_guarantee"
            ).rows()
        }
        for year, expected in balances.items():
            assert found[year] == pytest.approx(expected, abs=1e-6), (name, year)
        assert rows["settlement"].sum() == pytest.approx(settlement, abs=1e-6)
        for day, amount in [*top_ups, (ledger.paid, settlement)]:
            payments[day.year] += amount
        statement = results.details["guarantee_statement"].filter(member_id=name)
        assert statement["value"].sum() == pytest.approx(sum(balances.get(2025, [0])[1:]))
        if not ledger.dies:
            assert statement["final_value"].sum() == pytest.approx(
                sum(ledger.balances(ledger.paid, [])[1:])
            )
    paid = series(results, "employer_payment")
    assert paid == pytest.approx({year: payments[year] for year in paid}, abs=1e-6)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("yearly", [True, False])
def test_simulated_paths(work, seed, yearly):
    """Five cents: deposits within a simulated year are interpolated, on a very rough market."""
    members = generate(work, seed, market=MARKET, simulation={"paths": 100}, yearly_balances=yearly)
    run = checked("s.yaml", "legal_rate={use_published: false, change_test: rate_in_force}")
    risk, plan = run.job.risk, run.scenario.plan
    earlier = value_plan(run.job.ledger, run.job.world, 1, lambda done: None).earlier_top_ups
    outcome = risk.simulate(earlier, 100, 1, 2, lambda done: None)
    world, cash, legal = risk.world(Draws(1, 100))
    for path in (0, 1, int(outcome.totals.top_ups.sum(axis=0).argmax())):
        returns = dict(zip(world.years, np.expm1(world.accounts[0].rates[:, path]), strict=True))
        rates = dict.fromkeys(range(2016, 2025), 0.0175) | dict(
            zip(risk.years, legal[:, path], strict=True)
        )
        payments, present = Counter(), 0
        for member in members.values():
            ledger = obvious(plan, member, returns.get, rates.get)
            _, top_ups, settlement = ledger.years()
            for day, amount in [*top_ups, (ledger.paid, settlement)]:
                if day.year >= 2025:
                    payments[day.year] += amount
                    years = cash.rates[: day.year - 2024, path]
                    present += amount * math.exp(-years[:-1].sum() - years[-1] * (time(day) % 1))
        expected = [payments[year] for year in risk.years]
        assert outcome.employer_payment[:, path] == pytest.approx(expected, abs=0.05, rel=1e-5)
        assert outcome.present_value[path] == pytest.approx(present, abs=0.05, rel=1e-5)
    assert outcome.member_cost[0].sum() == pytest.approx(outcome.present_value.mean())
