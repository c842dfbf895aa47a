"""IAS 19 against a plain enumeration of the ways out, and against its own next valuation."""

from datetime import date, timedelta

import numpy as np
import polars as pl
import pytest

from tasks.engines.guarantee.ias19 import year
from tests.support import DATA, compute, series

EXAMPLE = DATA / "contract" / "ias19.yaml"
HEADER = "member_id,sex,birth_date,affiliation_date,salary,salary_date,exit_date,exit_type"
TURNOVER = "ias19.turnover={rate: {15: 12%, 50: 6%, 60: 1%}, transfer_share: 30%}"
attributions = pytest.mark.parametrize("attribution", ["formula", "straight_line"])


def enumerated(attribution, served):
    """The example's member, way out by way out: the value of `served` more years of service.

    With a guarantee of 2.5% on the premiums, a tariff of 1.75%, and a qx of 1% at every age.
    """

    def account(balances, rate, premiums, until):
        old = sum(amount * (1 + own) ** until for amount, own in balances)
        return old + sum(2_000 * (1 + rate) ** (until - n) for n in range(premiums))

    def value(stops, paid, *, dead):
        premiums = served if attribution == "formula" else stops
        share = 1 if attribution == "formula" else (15 + served) / (15 + stops)
        reserves = account([(9_800, 0.0325), (19_000, 0.0075)], 0.0175, premiums, paid)
        guarantee = account([(10_000, 0.0325), (20_000, 0.0175)], 0.025, premiums, stops)
        return share * (reserves if dead else max(reserves, guarantee)) / 1.035**paid

    def until_retirement(stops, start):
        """For someone who is alive at `start`, and stays in the plan."""
        deaths = sum(
            0.99 ** (n - 1 - start) * 0.01 * value(min(stops, n), n, dead=True)
            for n in range(start + 1, 21)
        )
        return deaths + 0.99 ** (20 - start) * value(stops, 20, dead=False)

    total, active = 0, 1
    for n in range(1, 20):
        total += active * 0.01 * value(n, n, dead=True)
        leaves = active * 0.99 * (0.12 if 46 + n < 50 else 0.06 if 46 + n < 60 else 0.01)
        total += leaves * (0.3 * value(n, n, dead=False) + 0.7 * until_retirement(n, n))
        active = active * 0.99 - leaves
    return total + active * until_retirement(20, 19)


@attributions
def test_turnover_and_mortality_weigh_each_way_out(work, attribution):
    work.write("qx.csv", "age,qx\n" + "".join(f"{age},0.01\n" for age in range(100)))
    run = compute(EXAMPLE, f"ias19.attribution={attribution}", "mortality=qx.csv", TURNOVER)
    now, later = enumerated(attribution, 0), enumerated(attribution, 1)
    assert series(run, "obligation")[2027] == pytest.approx(now, rel=1e-12)
    assert series(run, "service_cost")[2027] == pytest.approx(later - now, rel=1e-10)


@pytest.fixture
def plan(work):
    """Forty random members: some join or retire within the year, and some have left."""
    random, rows = np.random.default_rng(19), [HEADER]
    for n in range(40):
        born = date(1961, 2, 1) + timedelta(int(random.integers(300 if n < 4 else 13_000)))
        joined = date(2016, 1, 1) + timedelta(int(random.integers(3_600 if n < 36 else 4_380)))
        joined = date(2027, 5, 17) if n == 39 else joined
        left = joined + timedelta(int(random.integers(30, 1_500)))
        exit_ = f"{left},{('dormant', 'transfer')[n % 2]}" if 4 <= n < 14 else ","
        rows.append(f"{n},{'mf'[n % 2]},{born},{joined},{40_000 + 900 * n},2026-01-01,{exit_}")
    work.write("members.csv", "\n".join(rows))
    keys = ["members=members.csv", "opening_balances=null", "salary_growth=3%", TURNOVER]
    keys += ["mortality=built_in", "plan={member_rate: 2%, fees: 6%, risk_premium: 4%}"]
    return lambda *more: compute(EXAMPLE, *keys, *more)


SETUPS = {
    "insured": [],
    "monthly": ["plan.frequency=monthly", "ias19.assets=reserves", "plan.free_reserve.opening=90"],
    "curve": ["ias19.discount_rate={1: 2%, 10: 3.5%, 30: 4%}", "plan.level_premiums=true"],
    "top-ups": [
        "plan={vehicle: fund, method: vertical, employer_rate: 0.1%, credited_rate: 0%}",
        "ias19.assets=reserves",
    ],
}


@attributions
@pytest.mark.parametrize("keys", SETUPS.values(), ids=SETUPS)
def test_a_member_who_stays_has_the_expected_figures_a_year_later(plan, attribution, keys):
    keys = [*keys, f"ias19.attribution={attribution}"]
    now, later = (
        plan(*keys, f"valuation_year={when}").details["ias19_by_member"] for when in (2027, 2028)
    )
    both = now.join(later, on="member_id", how="left").fill_null(0)
    assert 25 < len(later) < len(now)
    for expected, found in (("obligation", "obligation"), ("assets", "plan_assets")):
        assert both[f"{expected}_if_staying"].to_list() == pytest.approx(
            both[f"{found}_right"].to_list(), abs=1e-7
        )


@attributions
@pytest.mark.parametrize("setup", SETUPS)
def test_the_causes_lead_from_each_balance_to_the_expected_one(plan, attribution, setup):
    run = plan(*SETUPS[setup], f"ias19.attribution={attribution}")
    members = run.details["ias19_by_member"]
    for balance in ("obligation", "plan_assets", "net_liability"):
        causes = run.table.filter(pl.col("segment") != "all", metric=f"{balance}_change")
        closing = series(run, balance)[2027] + causes["value"].sum()
        assert closing == pytest.approx(series(run, f"expected_{balance}")[2028], abs=1e-6)
    # The closing obligation is valued afresh, so at one rate no residue is an identity.
    assert (members["curve_effect"].abs().max() < 1e-7) == (setup != "curve")
    assert members["obligation"].sum() == pytest.approx(series(run, "obligation")[2027])
    assert run.details["ias19_payments"]["payment"].sum() == pytest.approx(
        sum(series(run, "expected_payments").values())
    )


def test_assets_that_earn_the_discount_rate_leave_no_remeasurement(plan):
    keys = "plan={credited_rate: 3.5%, fees: 0%, frequency: monthly}"
    for assets in ("reserves", "paragraph_115"):
        members = plan(keys, f"ias19.assets={assets}").details["ias19_by_member"]
        assert members["return_beyond_interest"].abs().max() < 1e-7
        assert members["plan_assets"].to_list() == pytest.approx(members["reserves"].to_list())


def test_the_size_of_a_group_changes_no_figure(plan, monkeypatch):
    whole = plan("ias19.attribution=straight_line").details["ias19_by_member"]
    monkeypatch.setattr(year, "_GROUP", 7)
    parts = plan("ias19.attribution=straight_line").details["ias19_by_member"]
    assert parts["expected_obligation"].to_list() == pytest.approx(
        whole["expected_obligation"].to_list(), rel=1e-13
    )
