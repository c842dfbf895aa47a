"""IAS 19 against worked examples: the standard's own, and one member worked out by hand."""

import pytest

from tests.support import DATA, checked, compute, noted, refusal, series

EXAMPLE = DATA / "contract" / "ias19.yaml"
CENT = 0.005


def figures(*overrides, year=2027, scenario=EXAMPLE):
    rows = compute(scenario, *overrides).table.filter(year=year, segment="all")
    return dict(rows.select("metric", "value").rows())


def test_the_formula_attributes_past_premiums():
    run = compute(EXAMPLE)
    expected = {
        "obligation": 23_748.22,
        "service_cost": 1_647.03,
        "plan_assets": 20_425.14,
        "net_liability": 3_323.08,
        "duration": 19.32,
        # 3.5% of the net liability, less a year's interest on the premium of 2,000.
        "net_interest": 46.31,
        "expected_contributions": 2_000,
    }
    assert {m: series(run, m)[2027] for m in expected} == pytest.approx(expected, abs=CENT)
    assert series(run, "expected_payments")[2047] == pytest.approx(47_253.94, abs=CENT)
    assert [note.subject for note in run.notes if note.kind.needs_action] == ["inflation"]


def test_the_straight_line_attributes_a_share_of_the_whole_benefit():
    found = figures("ias19.attribution=straight_line")
    assert [found["obligation"], found["service_cost"], found["plan_assets"]] == pytest.approx(
        [21_456.80, 1_430.45, 20_425.14], abs=CENT
    )


@pytest.mark.parametrize(
    ("key", "obligation"),
    [
        ("discount_rate=3%", 26_163.36),
        ("discount_rate=4%", 21_566.08),
        ("discount_spread=-0.5%", 26_163.36),
        ("discount_rate={1: 1%, 20: 4%, 30: 5%}", 21_566.08),
    ],
)
def test_the_obligation_moves_with_the_discount_rate(key, obligation):
    assert figures(f"ias19.{key}")["obligation"] == pytest.approx(obligation, abs=CENT)


def test_the_one_rate_of_a_curve_gives_its_obligation():
    found = figures("ias19.discount_rate={1: 1%, 20: 4%}")
    assert found["discount_rate"] == pytest.approx(0.04, abs=1e-12)


def test_a_risk_free_curve_is_read_and_questioned(shared):
    file = shared / "data/files/curves/eiopa-rfr-2025-12-31.xlsx"
    run = compute(EXAMPLE, f"ias19.discount_rate={file}")
    assert series(run, "obligation")[2027] == pytest.approx(47_253.94 * 0.5316778856, abs=CENT)
    assert noted(run, "ias19_risk_free_curve")


@pytest.mark.parametrize(
    ("keys", "assets", "net_liability"),
    [
        (["ias19.assets=reserves"], 28_800, 0),
        (["ias19.assets=reserves", "ias19.asset_ceiling=1000"], 28_800, -1_000),
        (["ias19.assets=reserves", "ias19.asset_ceiling=9000"], 28_800, -5_051.78),
        (["ias19.assets=reserves", "plan.free_reserve.opening=500"], 29_300, -500),
        (["plan.free_reserve.opening=500"], 20_925.14, 2_823.08),
        (["ias19.assets=20 000"], 20_000, 3_748.22),
        (["ias19.assets=30000"], 30_000, -1_200),
    ],
)
def test_assets_and_their_ceiling(keys, assets, net_liability):
    found = figures(*keys)
    assert [found["plan_assets"], found["net_liability"]] == pytest.approx(
        [assets, net_liability], abs=CENT
    )
    shown = found["plan_assets"] - found["asset_ceiling_effect"]
    assert found["obligation"] - shown == pytest.approx(net_liability, abs=CENT)


def test_an_earlier_retirement_is_an_assumption():
    # The balances compound for 15 years in place of 20. The ledger keeps the plan's age.
    run = compute(EXAMPLE, "ias19.retirement_age=62")
    benefit = 10_000 * 1.0325**15 + 20_000 * 1.0175**15
    assert series(run, "obligation")[2027] == pytest.approx(benefit / 1.035**15)
    assert max(series(run, "reserves")) == 2047


def test_a_member_past_the_assumed_retirement_age_is_still_valued(work):
    header = "member_id,birth_date,affiliation_date,salary,salary_date,exit_date,exit_type"
    work.write("old.csv", f"{header}\n0001,1963-01-01,2012-01-01,,,2020-01-01,dormant\n")
    run = compute(EXAMPLE, "members=old.csv", "ias19.retirement_age=60")
    assert series(run, "obligation")[2027] == pytest.approx(30_000)  # frozen, and due today
    assert noted(run, "ias19_past_retirement_age")


def test_profit_sharing_counts_on_both_sides_or_on_neither():
    sharing = "plan.profit_sharing.total_return=4%"
    assert figures(sharing)["net_liability"] == pytest.approx(3_323.08, abs=CENT)
    found = figures(sharing, "ias19.profit_sharing=true")
    assert found["obligation"] == pytest.approx(28_800 * (1.04 / 1.035) ** 20)
    assert found["net_liability"] == pytest.approx(0, abs=CENT)
    assert noted(checked(EXAMPLE, "ias19.profit_sharing=true"), "unused_without_key")


def test_rising_rates_call_for_the_straight_line():
    rising = "plan.formulas={senior: {from_age: 55, employer_rate: 8%}}"
    assert noted(checked(EXAMPLE, rising), "ias19_rates_rise")
    assert checked(EXAMPLE, rising, "ias19.attribution=null").job.ias19.basis.straight_line
    assert not checked(EXAMPLE, "ias19.attribution=null").job.ias19.basis.straight_line


@pytest.mark.parametrize("attribution", ["formula", "straight_line"])
def test_the_example_of_paragraph_68(work, attribution):
    """A lump sum of 1% of the final salary a year is a premium of 1% that grows like salaries.

    The first salary of 10,000 is paid at the year's end, so a premium at its start is 7% lower.
    The standard rounds the benefit to 131 a year, hence the tolerance of 1.
    """
    header = "member_id,birth_date,affiliation_date,salary,salary_date"
    work.write("one.csv", f"{header}\n1,1965-01-01,2027-01-01,10000,2028-01-01\n")
    scenario = work.write(
        "paragraph-68.yaml",
        f"""
        model: guarantee
        members: one.csv
        salary_growth: 7%
        legal_rate: {{fixed: {{2027: 0%}}}}
        plan: {{vehicle: fund, employer_rate: 1%, credited_rate: 7%, five_year_rule: false}}
        ias19: {{discount_rate: 10%, attribution: {attribution}}}
        """,
    )
    table = [(0, 89, 89), (9, 98, 196), (20, 108, 324), (33, 119, 476), (48, 131, 655)]
    for year, published in enumerate(table, 2027):
        run = compute(scenario, f"valuation_year={year}")
        interest, cost, its_interest = (
            series(run, "obligation_change", cause)[year]
            for cause in ("interest_cost", "service_cost", "service_cost_interest")
        )
        closing = series(run, "expected_obligation")[year + 1]
        assert (interest, cost + its_interest, closing) == pytest.approx(published, abs=1)


def test_a_certain_payment_is_worth_its_price_on_eiopas_curve(shared):
    file = shared / "data/files/curves/eiopa-rfr-2025-12-31.xlsx"
    run = compute(DATA / "contract" / "guarantee-curve.yaml", f"market.curve={file}")
    [(mean, error)] = (
        run.table.filter(metric="present_value", segment="all", statistic="mean")
        .select("value", "std_error")
        .rows()
    )
    assert abs(mean - 5_713.41) < 3 * error < 0.02 * mean
    assert noted(run, "curve_of_other_date")


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        (["ias19.discount_rate=3.5"], "write 3.5%"),
        (["ias19.discount_rate=null"], "ias19.discount_rate: missing"),
        (["ias19.assets=market"], "write paragraph_115, reserves"),
        (["plan.vehicle=fund"], "write reserves"),
        (["ias19.turnover={rate: {50: 2%}, transfer_share: 0%}"], "give a share from 47"),
        (["ias19.turnover={rate: {2027: 2%}, transfer_share: 0%}"], "shares by age"),
    ],
)
def test_a_faulty_section_is_refused(keys, cause):
    assert cause in refusal(checked, EXAMPLE, *keys)
