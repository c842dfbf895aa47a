"""The engine against the obvious ledger, on generated plans."""

import math
from collections import Counter
from datetime import date
from functools import cache

import numpy as np
import polars as pl
import pytest

from tasks.engines.guarantee.deterministic import value_plan
from tasks.engines.monte_carlo import Draws
from tasks.models.guarantee.inputs import SOURCES
from tests.belgian_plan import MARKET, generate
from tests.obvious_ledger import ObviousLedger, time
from tests.support import checked, compute, series

RISES = pl.read_csv(SOURCES["plan.pivot_index"].path, comment_prefix="#")["month"].to_list()


@cache
def pivot(day):
    later = max(time(day) - time(date(2026, 10, 1)), 0)
    return 1.02 ** sum(month <= f"{day:%Y-%m}" for month in RISES) * 1.015**later


def obvious(plan, member, credited, legal):
    *dates, salary, more = member
    return ObviousLedger(
        plan,
        *dates,
        lambda year: salary * 1.02 ** (year - 2025),
        lambda year: 60_000 * (1 + (plan.ceiling_growth or {0: 0.02})[0]) ** (year - 2025),
        credited,
        lambda year: 0.0325 if year < 2016 else legal(year),
        lambda year: 0.0375 if year < 2016 else legal(year),
        pivot,
        **more,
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


@pytest.mark.parametrize("seed", range(8))
def test_simulated_paths(work, seed):
    """On a very rough market."""
    members = generate(work, seed, market=MARKET, simulation={"paths": 100})
    run = checked("s.yaml", "legal_rate={use_published: false, change_test: rate_in_force}")
    risk, plan = run.job.risk, run.scenario.plan
    earlier = value_plan(run.job.ledger, run.job.world, 1, lambda done: None).earlier_top_ups
    outcome = risk.simulate(earlier, 100, 1, 2, lambda done: None)
    future, cash, legal = risk.future(Draws(1, 100))
    for path in (0, 1, int(outcome.totals.top_ups.sum(axis=0).argmax())):
        returns = plan.credited_rate | dict(
            zip(risk.years, np.expm1(future.credited[:, path]), strict=True)
        )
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
                    years = cash[: day.year - 2024, path]
                    present += amount * math.exp(-years[:-1].sum() - years[-1] * (time(day) % 1))
        expected = [payments[year] for year in risk.years]
        paid = outcome.payments.top_ups + outcome.payments.settlements
        assert paid[:, path] == pytest.approx(expected, abs=1e-6)
        assert outcome.present_value.total[path] == pytest.approx(present, abs=1e-6)
    assert outcome.member_cost[0].sum() == pytest.approx(outcome.present_value.total.mean())
