import math

import numpy as np
import polars as pl
import pytest

from tasks.engines.monte_carlo import Draws
from tasks.ingest.publishers.yield_tables import OLO_YIELDS
from tests.support import DATA, FEW_PATHS, checked, compute, noted, refusal, series

FUND, BRANCH21 = "guarantee-stable-fund-vertical", "guarantee-stable-branch21"
DESIGNS = {1: "branch21", 2: "fund-vertical", 3: "fund-horizontal"}
CERTAIN = (FEW_PATHS, "market.short_rate.volatility=0%", "market.equity.volatility=0%")


def means(results, metric):
    return series(results, metric, statistic="mean")


def test_the_seven_cases_reproduce_appendix_b():
    """Xhaët (2020). Each tolerance is four standard errors of its 5,000 paths, plus rounding.

    Two cells miss it, as docs/validation/guarantee-career.md says.
    """
    reference = pl.read_csv(DATA / "papers/guarantee-monte-carlo.csv").filter(reproducible="yes")
    within = []
    for (market, design), cells in reference.partition_by("market", "design", as_dict=True).items():
        case = "zero-floor" if market == "zero_floor" else f"{market}-{DESIGNS[design]}"
        results = compute(f"guarantee-{case}", "simulation.paths=200000").table
        both = cells.join(results, on=["metric", "year", "statistic"], suffix="_ours")
        within += ((both["value"] - both["value_ours"]).abs() <= both["tolerance"]).to_list()
    assert len(within) == 1849
    assert sum(within) >= 1847


@pytest.mark.parametrize(("name", "share"), [(FUND, 0.038), ("guarantee-rising-branch21", 0.49)])
def test_how_often_the_floor_is_ever_passed(name, share):
    """The thesis: on under 4% of stable paths, and almost half of rising ones."""
    rates = np.array([rate for *_, rate in checked(name).job.career.simulate(Draws(1, 20_000))])
    error = math.sqrt(share * (1 - share) / 5_000)
    assert (rates[:-1] > 0.0175).any(axis=0).mean() == pytest.approx(share, abs=4 * error)


@pytest.mark.parametrize("compounding", ["annual", "continuous"])
def test_a_certain_market_gives_annuities(compounding):
    def annuity(rate, continuous=compounding == "continuous"):
        growth = math.exp(rate) if continuous else 1 + rate
        return growth * (growth**44 - 1) / (growth - 1)

    fund, insurer = (
        compute(s, *CERTAIN, f"plan.compounding={compounding}") for s in (FUND, BRANCH21)
    )
    assert means(fund, "guarantee")[2064] == pytest.approx(annuity(0.0175), rel=1e-12)
    assert means(fund, "reserves")[2064] == pytest.approx(annuity(0.0134, True), rel=1e-12)
    deficit = annuity(0.0175) - annuity(0.0125)
    assert means(insurer, "extra_cost")[2064] == pytest.approx(deficit / 44, rel=1e-12)
    payments = {year: paid for year, paid in means(insurer, "employer_payment").items() if paid}
    assert payments == pytest.approx({2064: deficit})
    assert means(insurer, "extra_cost")[2030] == pytest.approx(means(insurer, "deficit")[2030] / 11)


@pytest.mark.parametrize("until", ["june", "january"])
@pytest.mark.parametrize("reading", ["previous_result", "rate_in_force"])
def test_a_path_has_the_legal_rate_of_its_own_monthly_yields(work, until, reading):
    """The career, on a certain market after real yields, against the legal_rate model."""
    rule = (f"legal_rate.average_until={until}", f"legal_rate.change_test={reading}")
    market = ("market.short_rate={start: 0.5%, long_run: 5%, reversion: 0.12}", "career.start=2026")
    real = f"legal_rate.yields={OLO_YIELDS.path}"
    career = (FUND, *CERTAIN, *rule, *market, "career.years=20", real)
    model = checked(*career).job.career.rates.market.short_rate
    lines = [x for x in OLO_YIELDS.path.read_text().splitlines() if not x.startswith("2026")]
    for month in range(240):
        rate = 0.05 - 0.045 * math.exp(-0.12 * (month + 1) / 12)
        lines.append(f"{2026 + month // 12}-{month % 12 + 1},{100 * model.zero_rate(10, rate)}")
    monthly = f"legal_rate.yields={work.write('y.csv', chr(10).join(lines))}"
    expected = compute("belgian-legal-rate", *rule, monthly, "years={first: 2026, last: 2046}")
    assert means(compute(*career), "legal_rate") == series(expected, "legal_rate")


def test_a_career_from_before_2016_meets_the_old_rate_then_the_formula():
    rates = means(
        compute(FUND, *CERTAIN, "career.start=2014", "legal_rate.change_test=null"), "legal_rate"
    )
    assert [rates[year] for year in (2014, 2015, 2016, 2017)] == [0.0325, 0.0325, 0.0175, 0.0175]


def test_published_rates_hold_on_every_path_and_the_run_says_so():
    results = compute(FUND, FEW_PATHS, "legal_rate.use_published=true")
    assert means(results, "legal_rate")[2025] == 0.025
    assert noted(results, "published_rates_on_every_path")[0].arguments["years"] == "2020-2027"
    assert "assumed.market" in [each.subject for each in noted(results, "assumed")]
    assert noted(results, "past_yields_flat")


@pytest.mark.parametrize("start", [2020, 2026, 2027])
def test_the_clause_does_not_hold_a_published_rate_on_a_market_far_from_it(start):
    """The result falls from the real 2.69% of 2027 to this market's 1.13%."""
    results = compute(FUND, *CERTAIN, f"career.start={start}", "legal_rate=null")
    assert [means(results, "legal_rate")[year] for year in (2027, 2028)] == [0.025, 0.0175]
    assert noted(results, "clause_ignores_drift")


def test_settings_at_odds_with_the_real_world_are_named():
    real = f"legal_rate={{yields: {OLO_YIELDS.path}, use_published: true, floor: 3%}}"
    run = checked(FUND, "career.start=2026", real)
    [floor], [jump] = noted(run, "overruled_by_published_rate"), noted(run, "yield_jumps_at_start")
    assert floor.arguments == {"key": "legal_rate.floor", "years": "2026-2027"}
    assert jump.arguments == pytest.approx(
        {"real": 0.0338, "year": 2025, "opening": 0.0133}, abs=5e-5
    )


def test_the_contract_scenario_is_the_thesis_fund():
    contract = compute(DATA / "contract/guarantee-career.yaml", FEW_PATHS)
    assert contract.table.equals(compute(FUND, FEW_PATHS).table)


def test_the_five_year_rule_takes_its_length_from_the_law_table():
    run = checked(FUND, "plan.five_year_rule=true")
    assert noted(run, "career_has_no_early_exit")[0].arguments == {"years": 5}
    assert "plan.law" in run.inputs
    assert "plan.law" not in checked(FUND).inputs


def test_the_method_defaults_as_in_the_law():
    assert checked(BRANCH21, "plan.method=null").job.career.method == "horizontal"
    assert checked(FUND, "plan.method=null").job.career.method == "vertical"


def test_scenarios_with_one_seed_share_their_draws():
    base = compute(FUND, FEW_PATHS)
    other = compute(
        "guarantee-zero-floor", FEW_PATHS, "career.years=30", "legal_rate.average_until=june"
    )
    assert means(other, "reserves")[2040] == means(base, "reserves")[2040]
    assert means(compute(FUND, FEW_PATHS, "simulation.seed=2"), "reserves") != means(
        base, "reserves"
    )


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        (["plan.allocation.cash=10%"], "sum to 105%"),
        (["plan.allocation=null"], "a fund needs `allocation"),
        (["plan.bond_maturity=null"], "needs `bond_maturity`"),
        (["market.equity=null"], "add `market.equity`"),
        (["market.short_rate.volatility=0.41"], "write 0.41%"),
        (["market.short_rate.reversion=0"], "greater than or equal to 0.001"),
        (["salary_growth=2%", "plan.fees=1%"], "salary_growth, plan.fees: for members"),
        (["career.start=1990"], "article 24 applies from 2004"),
        (["career.years=3", "plan.five_year_rule=true"], "pivot index"),
        (["career.start=2028", f"legal_rate.yields={OLO_YIELDS.path}"], "2026-10 to 2027-12"),
    ],
)
def test_impossible_scenarios(overrides, message):
    assert message in refusal(checked, FUND, *overrides)


def test_keys_with_no_effect_are_named():
    keys = ("plan.bond_maturity=5", "market.short_rate.calibrate_from=2010")
    run = checked("guarantee-stable-branch21", *keys)
    assert noted(run, "unused_with_value")[0].subject == "plan.bond_maturity"
    assert noted(run, "unused_without_key")[0].subject == "market.short_rate.calibrate_from"
