"""A plan on simulated markets."""

import numpy as np
import pytest

from tasks.engines.statistics import statistics
from tests.support import checked, compute, noted, refusal, series

PLAN = ("guarantee-plan", "simulation.paths=100")
FLAT = (
    "market.short_rate={calibrate: false, start: 1%, long_run: 1%, reversion: 0.2, volatility: 0}"
)
CERTAIN = (
    *PLAN,
    FLAT,
    "market.curve=null",
    "market.equity={volatility: 0, premium: 0}",
    "valuation_year=2027",
    "legal_rate.fixed={2027: 2.5%}",
    f"plan.credited_rate={{2004: 2.5%, 2027: {np.expm1(0.01)}}}",
)
HEADER = "member_id,birth_date,affiliation_date,salary,salary_date,exit_date,exit_type\n"


def means(results, metric, segment="all"):
    return series(results, metric, segment, "mean")


def one_member(work, leaves=","):
    work.write("one.csv", f"{HEADER}a,1970-03-15,2024-05-20,50000,2026-01-01,{leaves}")
    return "members=one.csv"


@pytest.mark.parametrize(
    "plan",
    [
        "plan.method=vertical",
        "plan={method: horizontal, frequency: monthly, employer_rate: 0.1%}",
        "plan={vehicle: branch21, credited_rate: {2004: 3%, 2027: 1%}}",
        "plan.free_reserve={opening: 100000}",
        "plan={vehicle: branch21, tariff: {2027: 1%, 2030: 2%}, level_premiums: true, "
        "profit_sharing: {total_return: 1.5%}, free_reserve: {opening: 50000}}",
    ],
)
def test_with_no_volatility_the_simulation_is_the_ledger(plan):
    simulated, ledger = compute(*CERTAIN, plan), compute(*CERTAIN, plan, "market=null")
    for metric in (
        "reserves",
        "guarantee",
        "deficit",
        "extra_cost",
        "employer_payment",
        "free_reserve",
        "closing_reserves",
        "closing_guarantee",
        "closing_deficit",
    ):
        first = 2026 if metric.startswith("closing") else 2027
        later = {year: value for year, value in series(ledger, metric).items() if year >= first}
        assert means(simulated, metric) == pytest.approx(later, rel=1e-9, abs=0.005), metric
    assert means(simulated, "present_value")[2027] > 0


@pytest.mark.parametrize("name", ["guarantee-rising-branch21", "guarantee-zero-floor"])
def test_one_member_on_unit_premiums_is_the_career(work, name):
    work.write("one.csv", HEADER + "a,1997-01-01,2020-01-01,1,2020-01-01,,")
    paths = "simulation.paths=6000"
    member = ("career=null", "members=one.csv", "salary_growth=0%", "valuation_year=2020")
    career, plan = (
        compute(name, paths).table,
        compute(name, paths, *member, "plan.employer_rate=1").table,
    )
    both = career.join(plan, on=["metric", "segment", "year", "statistic"])
    assert len(both) == len(career)
    np.testing.assert_allclose(both["value"], both["value_right"], atol=1e-9)


def test_turnover_is_the_weighted_mean_of_each_way_of_leaving(work):
    def cost(leaves, *more):
        return means(
            compute(*PLAN, one_member(work, leaves), "plan.retirement_age=60", *more),
            "present_value",
        )[2027]

    expected = 0.8**3 * cost(",")
    for n, year in enumerate((2028, 2029, 2030)):
        ways = 0.3 * cost(f"{year}-01-01,transfer") + 0.7 * cost(f"{year}-01-01,dormant")
        expected += 0.2 * 0.8**n * ways
    assert cost(",", "turnover={rate: 20%, transfer_share: 30%}") == pytest.approx(expected)


def test_death_costs_nothing(work):
    """Born in March 1970, the member retires in April 2037, after ten whole years at risk."""
    work.write("q.csv", "age,qx\n" + "".join(f"{age},0.1\n" for age in range(56, 66)))
    alive, mortal = (
        compute(*CERTAIN, one_member(work), *more) for more in ((), ("mortality=q.csv",))
    )
    assert means(mortal, "present_value")[2027] == pytest.approx(
        0.9**10 * means(alive, "present_value")[2027]
    )
    assert "-55, 66; add them" in refusal(checked, *PLAN, "mortality=q.csv")
    work.write("q.csv", "sex,age,qx\nm,60,0.1\nf,60,0.01\n,120,1")
    assert "no sex, where other rows" in refusal(checked, *PLAN, "mortality=q.csv")


@pytest.mark.parametrize(
    ("years_are", "deadly", "survives"), [("calendar", 2036, 0.9), ("birth", 1970, 0.9**10)]
)
def test_a_table_is_read_in_the_year_at_risk_or_of_birth(work, years_are, deadly, survives):
    """The member of March 1970 is at risk from 2027 to 2036. Only one year's rates are not 0."""
    rows = (
        f"{year},{age},{0.1 * (year == deadly)}\n"
        for year in range(deadly - 12, deadly + 3)
        for age in range(56, 66)
    )
    work.write("q.csv", "year,age,qx\n" + "".join(rows))
    table = f"mortality={{file: q.csv, years_are: {years_are}_years}}"
    alive, mortal = (compute(*CERTAIN, one_member(work), *more) for more in ((), (table,)))
    assert means(mortal, "present_value")[2027] == pytest.approx(
        survives * means(alive, "present_value")[2027]
    )


def test_a_free_reserve_loses_no_money():
    """With no deficit to pay, it and the accounts hold together what the accounts would alone."""
    rich = (*CERTAIN, "market.short_rate={start: 6%, long_run: 6%}", "plan.credited_rate=5%")
    ending = (*rich, "plan={end_date: 2028-07-01, retirement_age: 80}")
    alone, shared = (compute(*ending, *more) for more in ((), ("plan.free_reserve={share: 60%}",)))
    together = means(shared, "reserves")[2028] + means(shared, "free_reserve")[2028]
    assert together == pytest.approx(means(alone, "reserves")[2028])
    assert means(shared, "free_reserve")[2028] > 0


def test_the_shipped_plan_starts_today_and_says_how(work):
    work.run(*(word for part in PLAN for word in (["--set", part] if "=" in part else [part])))
    codes = {code for (code,) in work.sql("SELECT code FROM run_notes")}
    assert codes >= {"file_statement", "real_world_measure", "yields_held"}
    [(members, total)] = work.sql("SELECT count(*), sum(expected_cost) FROM guarantee_member_costs")
    mean = (
        "SELECT value FROM results "
        "WHERE (metric, segment, statistic) = ('present_value', 'all', 'mean')"
    )
    assert (members, total) == (200, pytest.approx(work.sql(mean)[0][0]))
    assert work.sql("SELECT max(year) FROM guarantee_by_member") == [(2027,)]
    assert noted(checked(*PLAN, "market.equity.premium=0%"), "risk_neutral_measure")


def test_expected_shortfall_and_its_error():
    """Beyond its 95th percentile, a standard normal has a mean of φ(1.645) / 5% = 2.0627."""
    samples = np.random.default_rng(1).standard_normal((400, 10_000))
    values, errors = np.array([list(statistics(s, (), [95]))[-1][1:3] for s in samples]).T
    assert values.mean() == pytest.approx(2.0627, abs=4 * values.std() / 20)
    assert errors.mean() == pytest.approx(values.std(), rel=0.15)
