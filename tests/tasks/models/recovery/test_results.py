"""Furrer (2003), identities of the balance sheet, and closed forms."""

import math
from itertools import pairwise
from statistics import NormalDist

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.funds import BUSY, DETERMINISTIC, RETIRING, STILL, run, values
from tests.support import DATA, compute, noted, series


class TestFurrer:
    def test_section_8(self):
        results = compute(DATA / "contract/recovery.yaml")
        assert series(results, "coverage_ratio")[2002] == pytest.approx(0.9048, abs=0.00005)
        # The paper rounds each line, and prints 7.1, 4.1, 1.9 and -0.1. These are unrounded.
        deficits = {2002: 10, 2003: 7.1, 2004: 4.084, 2005: 1.847, 2006: -0.179}
        assert series(results, "deficit") == pytest.approx(deficits, abs=0.0005)
        # The plan's lines: 0.9 of contributions, and the interest that the actives forgo.
        assert values(results, "burden", "employer") == pytest.approx([0.45] * 4)
        forgone = [0.45 + interest for interest in (2.4, 2.4, 1.5, 1.2)]
        assert values(results, "burden", "actives") == pytest.approx(forgone)
        assert values(results, "years_to_recovery") == [4]

    @pytest.mark.parametrize(("assets", "needed"), [(105, 0.045), (94.5, 0.05)])
    def test_section_5_a_deficit_raises_the_required_return(self, assets, needed):
        results = run({"assets": assets, "cost_rate": "0.5%"}, expected_return=needed)
        assert values(results, "required_return") == pytest.approx([needed] * 5)
        assert values(results, "deficit") == pytest.approx([105 - assets] * 5, abs=1e-9)

    def test_section_5_a_shrinking_fund_keeps_its_deficit_in_francs(self):
        sheet = {"assets": 90, "active_capital": 100, "pensioner_capital": 0, "provisions": 0}
        moves = {"pensions": 0, "technical_rate": 0, "membership_growth": "-10%"}
        results = run(STILL | sheet | moves, expected_return=0)
        assert values(results, "coverage_ratio")[:2] == pytest.approx([0.9, 0.889], abs=0.0005)
        assert values(results, "deficit") == pytest.approx([10] * 5)

    def test_section_3_half_a_point_costs_about_5_percent(self):
        results = run(measures={"technical_rate": {2004: "3.5%"}})
        cost = values(results, "deficit_change", "technical_bases")
        assert cost == pytest.approx([0, 0.049 * 40, 0, 0], abs=0.0005 * 40)
        assert values(results, "deficit_change", "technical_interest")[2] == pytest.approx(
            0.035 * (40 + cost[1])
        )

    def test_section_6_a_point_of_coverage_costs_liabilities_over_salaries(self):
        results = run({"assets": 105}, measures={"employer_contribution": "3.5%"})
        assert values(results, "coverage_ratio")[1] == pytest.approx(1.01)


@pytest.mark.parametrize(
    ("fund", "measures", "party", "saved"),
    [
        ({}, {"one_off_payment": {2003: 2}}, "employer", 2),
        ({}, {"member_contribution": "1%"}, "actives", 0.3),
        ({"pensions": 4}, {"pensioner_contribution": "5%"}, "pensioners", 0.2),
        ({"indexation": "1%"}, {"indexation": 0}, "pensioners", 0.4),
        ({"employer_share": 1}, {"risk_premium": "1%"}, "employer", 0.3),
        ({"risk_cost_rate": "2%"}, {"risk_benefit_cut": "25%"}, "actives", 0.15),
        (RETIRING, {"conversion_rate": "5.8%"}, "actives", 0.05 * 62.4 * 0.01 / 0.05),
        (
            {"plan": "defined_benefit", "accrual_rate": "1.5%", "savings_credit_rate": "18%"},
            {"accrual_rate": "1%"},
            "actives",
            30 * 0.18 / 3,
        ),
    ],
)
def test_a_measure_lowers_the_deficit_by_what_its_party_bears(fund, measures, party, saved):
    without, with_it = run(fund), run(fund, measures=measures)
    assert values(without, "deficit")[1] - values(with_it, "deficit")[1] == pytest.approx(saved)
    assert values(with_it, "burden", party)[0] == pytest.approx(saved)
    assert values(with_it, "burden")[0] == pytest.approx(saved)


def test_stages_switch_on_last_years_ratio_and_hold_until_their_own():
    returns = {2003: "-5%", 2004: "4%", 2005: "12%", 2006: "15%", 2007: "0%"}
    stages = {
        "underfunded": {"employer_contribution": "1%", "member_contribution": "1%"},
        "severely_underfunded": {"until": "95%", "employer_contribution": "10%"},
    }
    results = run(measures=stages, expected_return=returns, years={"first": 2003, "last": 2007})
    ratios = values(results, "coverage_ratio")
    assert ratios[1] < ratios[2] < 0.9 < ratios[0] < ratios[3] < 0.96 < 1 < ratios[4]
    severe = 3 if ratios[3] < 0.95 else 0.3
    assert values(results, "burden", "employer") == pytest.approx([0.3, 3, 3, severe, 0])
    assert values(results, "burden", "actives") == pytest.approx([0.3] * 4 + [0])


class TestEmployerReserve:
    def test_only_the_waived_one_counts(self):
        results = run({"assets": 103, "employer_reserve": {"without_waiver": 3, "with_waiver": 5}})
        assert values(results, "coverage_ratio")[0] == 100 / 105
        assert values(results, "coverage_ratio", "without_waiver")[0] == 95 / 105

    def test_a_waiver_fills_at_most_the_deficit_and_ends_whole(self):
        results = run(measures={"waiver": {2003: 50}, "employer_contribution": {2004: "20%"}})
        assert values(results, "waived_reserve") == pytest.approx([0, 10.4, 10.4, 0, 0])
        assert values(results, "deficit")[1] == pytest.approx(0, abs=1e-12)
        assert values(results, "years_to_recovery") == [3]
        assert values(results, "burden", "employer")[1] == pytest.approx(6 + 0.04 * 10.4)
        assert noted(results, "waiver_cut_to_deficit")


@given(st.integers(60, 104), st.integers(1, 4))
@settings(max_examples=10)
def test_the_return_to_recover_is_an_annuitys_yield(assets, years):
    [rate] = values(run({"assets": assets}, recovery_period=years), "return_to_recover")
    growth = (1 + rate) ** years
    assert assets * growth - 4.2 * (growth - 1) / rate == pytest.approx(105)


@pytest.mark.parametrize("evolution", ["static", "dynamic"])
@pytest.mark.parametrize("paths", [DETERMINISTIC, "simulation.paths=300"])
def test_the_balance_sheet_reconciles_every_year(evolution, paths):
    """The deficit moves by its causes, and the assets by their cash flows."""
    moves = f"fund={{evolution: {evolution}, membership_growth: {{2027: 2%, 2032: -3%}}}}"
    results = compute("fund-contributions", BUSY, moves, paths)
    statistic = "value" if paths == DETERMINISTIC else "mean"

    def of(metric):
        return values(results, metric, statistic=statistic)

    def changes(metric):
        return pytest.approx([after - before for before, after in pairwise(of(metric))], abs=1e-9)

    assert of("deficit_change") == changes("deficit")
    assert of("deficit") == pytest.approx(
        [owed - held for owed, held in zip(of("liabilities"), of("assets"), strict=True)]
    )
    if evolution == "dynamic":
        assert of("cash_flow") == changes("assets")


def test_a_dynamic_year_by_hand():
    moves = {"savings_credit_rate": "10%", "exit_rate": "8%", "entry_rate": "3%"}
    more = {"wage_growth": "2%", "lump_sum_share": "20%", "longevity_rate": "0.5%"}
    results = run(STILL | RETIRING | moves | more | {"credited_rate": "1%"})
    credits = 0.1 * 30 * 1.02
    saved = 60 * 1.01 + credits
    actives = saved * (1 - 0.08 + 0.03 - 0.05)
    pensioners = 40 * 1.045 - 3 + 0.05 * saved * 0.8 * 6.8 / 5
    assert values(results, "liabilities", "pensioner_capital")[1] == pytest.approx(pensioners)
    assert values(results, "liabilities")[1] == pytest.approx((actives + pensioners) * 1.05)
    assets = 95 * 1.04 + credits - 0.05 * saved - 0.05 * saved * 0.2 - 3
    assert values(results, "assets")[1] == pytest.approx(assets)


def test_a_plan_causes_the_difference_between_its_transfers_and_none():
    """In the first year, when both funds still have the same capitals."""
    measures = "measures={risk_premium: 1%, pensioner_contribution: 2%, indexation: -1%, "
    measures += "risk_benefit_cut: 10%}"
    planned = compute("fund-contributions", DETERMINISTIC, measures, "fund.credited_rate=1.25%")
    bare = compute("fund-no-measures", DETERMINISTIC, "fund.credited_rate=1.25%")

    def net(results):
        return (
            values(results, "transfer_to_pensioners")[0] - values(results, "transfer_to_actives")[0]
        )

    caused = values(planned, "plan_transfer_to_pensioners")[0]
    assert caused == pytest.approx(net(planned) - net(bare))
    lower = compute("fund-no-measures", DETERMINISTIC, "measures.credited_rate=0%")
    assert values(lower, "plan_transfer_to_pensioners")[0] == pytest.approx(560 * 0.02 * 400 / 960)


def test_a_lower_conversion_rate_does_not_offset_the_actives_other_burdens():
    results = compute("fund-no-measures", DETERMINISTIC, "measures.conversion_rate=4.8%")
    borne = values(results, "burden", "actives")[0]
    assert values(results, "plan_transfer_to_pensioners")[0] == pytest.approx(borne * 400 / 960)


def test_a_lower_technical_rate_makes_defined_benefits_dearer():
    plan = {"plan": "defined_benefit", "active_duration": 18, "savings_credit_rate": "10%"}
    results = run(STILL | plan, measures={"technical_rate": "3.5%"})
    actives, pensioners = (c * ((1.04 / 1.035) ** d - 1) for c, d in ((60, 18), (40, 10)))
    assert values(results, "deficit_change", "savings") == pytest.approx([3 * actives / 60] * 4)
    share = (60 + actives) / (100 + actives + pensioners)
    moved = actives * (1 - share) - pensioners * share
    assert values(results, "transfer_to_actives", "technical_bases")[0] == pytest.approx(moved)


def test_a_fund_that_a_new_technical_rate_uncovers_has_still_to_recover():
    results = run({"assets": 106}, measures={"technical_rate": "3%"})
    assert values(results, "recovery_probability")[:2] == [0, 0]


def test_a_fund_that_opens_covered_is_not_said_to_recover():
    results = run({"assets": 106}, expected_return=0)
    assert values(results, "recovery_probability") == values(results, "years_to_recovery") == []
    assert noted(results, "underfunded_again")[0].arguments == {"years": "2003-2006"}
    assert noted(results, "fund_opens_covered")


def test_a_funds_first_pensioners_are_paid_their_conversion_rate():
    results = run(STILL | RETIRING | {"pensioner_capital": 0, "pensions": 0})
    assert values(results, "cash_flow", "pensions")[1] == pytest.approx(-0.05 * 62.4 * 0.068)


class TestSimulation:
    def test_with_no_volatility_it_is_the_deterministic_run(self):
        flat = compute("fund-contributions", BUSY, "volatility=0%", "simulation.paths=100").table
        deterministic = compute("fund-contributions", BUSY, DETERMINISTIC).table
        both = flat.filter(~flat["statistic"].str.starts_with("prob")).join(
            deterministic, on=["metric", "segment", "year"]
        )
        assert both.n_unique(["metric", "segment", "year"]) == len(deterministic)
        assert both["value"].to_list() == both["value_right"].to_list()

    def test_one_year_has_the_lognormal_law(self):
        """Within four standard errors."""
        results = run(volatility="8%", simulation={"paths": 50_000})
        variance = math.log1p((0.08 / 1.04) ** 2)
        law = NormalDist(math.log(1.04) - variance / 2, math.sqrt(variance))

        def near(metric, year, statistic, exact):
            found = results.table.filter(metric=metric, year=year, statistic=statistic)
            return abs(found["value"].item() - exact) < 4 * found["std_error"].item()

        assert near("coverage_ratio", 2003, "p5", (95 * math.exp(law.inv_cdf(0.05)) - 4.2) / 105)
        assert near("recovery_probability", 2003, "mean", 1 - law.cdf(math.log(109.2 / 95)))
        reserve = 1.04 / math.exp(law.inv_cdf(0.025)) - 1
        assert near("fluctuation_reserve_share", 2002, "value", reserve)

    def test_the_fluctuation_reserve_gives_its_confidence(self):
        keys = {"volatility": "8%", "simulation": {"paths": 2000}}
        stated = {"confidence": "90%", "years": 1}
        [one] = values(run(**keys, fluctuation_reserve=stated), "fluctuation_reserve")
        [three] = values(
            run(**keys, fluctuation_reserve=stated | {"years": 3}), "fluctuation_reserve"
        )
        funded = run({"assets": 105 + one}, **keys)
        assert values(funded, "coverage_ratio", statistic="prob_below_100%")[1] == 0.1
        assert three > one

    def test_cash_on_a_still_market_earns_its_rate(self):
        rate = math.log(1.04)
        market = {"short_rate": {"start": rate, "long_run": rate, "reversion": 1, "volatility": 0}}
        results = run(market=market, allocation={"cash": 1}, simulation={"paths": 100})
        assert values(results, "deficit", statistic="p50") == pytest.approx(
            values(run(), "deficit")
        )

    def test_a_fund_with_nothing_left_says_so(self):
        results = run({"assets": 10}, expected_return=0)
        assert noted(results, "assets_run_out")[0].arguments == {"year": 2005}
        assert list(series(results, "required_return")) == [2002, 2003, 2004]


def test_compare_tells_the_faster_the_safer_and_the_fairer_plan(work):
    plans = ("fund-contributions", "fund-lower-benefits", "fund-employer-pays")
    work.run(*plans, "--set", "simulation.paths=1000")
    rows = [line.split() for line in work.command("compare", *plans).out.splitlines()]
    figures = {row[1]: row[-3:] for row in rows if len(row) > 4}
    assert {"years_to_recovery", "coverage_probability", "coverage_ratio"} < set(figures)
    assert len(set(figures["plan_transfer_to_pensioners"])) == 3
