import numpy as np
import polars as pl
import pytest

from tasks.engines.monte_carlo import Draws
from tasks.models.avs.central import central_path
from tasks.models.avs.results import compute as compute_job
from tasks.models.avs.simulation import AvsPaths
from tasks.models.execution import Execution
from tests.support import DATA, checked, compute, noted, refusal, series

UNCERTAIN = DATA / "contract/avs-uncertain.yaml"
SHORT = (UNCERTAIN, "years.last=2035")
RULE = "account.stabiliser={first_year: 2029, below: 90%, contribution_rate: 0.3%, vat_rate: 0.2%}"


@pytest.fixture(scope="module")
def fan():
    return compute(UNCERTAIN)


def test_the_fan_is_centred_on_the_assumptions_and_starts_after_the_closed_years(fan):
    """The median of sums is not quite the sum of medians, hence a point of room."""
    central = series(compute(UNCERTAIN, "simulation=null"), "fund_ratio")
    low, median, high = (series(fan, "fund_ratio", statistic=s) for s in ("p5", "p50", "p95"))
    assert low[2025] == high[2025] == central[2025]
    for year in range(2026, 2036):
        assert low[year] < median[year] < high[year]
        assert median[year] == pytest.approx(central[year], abs=0.01)
    assert noted(fan, "avs_fan_leaves_out")


def test_the_chance_of_having_been_short_is_at_least_that_of_being_short(fan):
    for metric, statistic in (("shortfall", "prob_below_100%"), ("depletion", "prob_below_0%")):
        ever = series(fan, f"{metric}_probability", statistic="mean")
        now = series(fan, "fund_ratio", statistic=statistic)
        assert list(ever.values()) == sorted(ever.values())
        assert all(ever[year] >= now[year] - 1e-12 for year in now)
        assert ever[2025] == 0 < ever[2050]
    ever = series(fan, "shortfall_probability", statistic="mean")
    median = series(fan, "first_shortfall_year", statistic="p50")[2050]
    assert ever[median - 1] < 0.5 <= ever[median]


@pytest.mark.parametrize("reform", [[], [RULE]])
def test_with_no_volatility_every_path_is_the_deterministic_run(reform):
    still = compute(UNCERTAIN, "simulation={paths: 100, volatility: 0}", *reform).table
    plain = compute(UNCERTAIN, "simulation=null", *reform).table
    both = plain.join(
        still.filter(pl.col("statistic").is_in(["p1", "p99"])), on=["metric", "segment", "year"]
    )
    assert len(both) == 2 * len(plain)
    assert both["value_right"].to_list() == pytest.approx(both["value"].to_list(), rel=1e-12)


@pytest.mark.parametrize(
    "overrides",
    [[], ["simulation={volatility: 3, populations: {A: 40%, B: 30%, C: 30%}}", RULE]],
    ids=["as shipped", "wild, with three populations and a stabiliser"],
)
def test_sampled_paths_agree_with_the_full_model(overrides):
    """The paths of lowest and highest wages and one more, each stated as a scenario of its own.

    Every amount must be within 0.1% of expenditure, the fund too, which adds up the errors.
    """
    job = checked(UNCERTAIN, *overrides).job
    model = AvsPaths(job, job.uncertainty, central_path(job))
    paths = model.paths(Draws(seed=1, paths=500))
    fast = {year: figures for year, figures, _ in model.figures(paths)}
    for path in (paths.wages[2050].argmin(), paths.wages[2050].argmax(), 0):

        def schedule(assumed, deviations, path=path, *, cumulated=True):
            logs = np.array([each[path] for each in deviations.values()])
            rates = (1 + assumed) * np.exp(np.diff(logs, prepend=0) if cumulated else logs) - 1
            entries = (f"{y}: {r:.12%}" for y, r in zip(deviations, rates, strict=True))
            return f"{{{', '.join(entries)}}}"

        full = compute(
            UNCERTAIN,
            *overrides,
            "simulation=null",
            "account.debt_interest=3%",
            f"population.scenario={'ABC'[paths.population[path]]}",
            f"economy.wage_growth={schedule(0.02, paths.wages)}",
            f"economy.inflation={schedule(0.01, paths.prices)}",
            f"account.asset_return={schedule(0.03, paths.returns, cumulated=False)}",
        )
        expenditure = series(full, "expenditure")
        for metric, segment, year, _, value, *_ in full.table.rows():
            if metric != "first_shortfall_year":
                is_sum = full.metrics[metric].unit.is_money and metric != "minimum_pension"
                room = 0.001 * (expenditure[year] if is_sum else 1)
                ours = fast[year][metric, segment][path]
                assert ours == pytest.approx(value, abs=room), (metric, segment, year)


def test_populations_are_drawn_with_their_weights():
    """5,000 paths put a share of 30% within 2 points, at three standard errors."""
    mixed = compute(*SHORT, "simulation={volatility: 0, populations: {B: 70%, C: 30%}}")
    high, low = (
        series(compute(*SHORT, "simulation=null", f"population.scenario={name}"), "balance")[2035]
        for name in "BC"
    )
    mean = series(mixed, "balance", statistic="mean")[2035]
    assert (high - mean) / (high - low) == pytest.approx(0.3, abs=0.02)
    assert not noted(mixed, "avs_fan_has_one_population")


def test_a_funds_own_volatility_replaces_the_fitted_one():
    results = compute(*SHORT, "prices=null", "simulation.return_volatility=10%")
    low, high = (series(results, "investment_income", statistic=s)[2026] for s in ("p25", "p75"))
    # Quartiles lie 1.349 standard deviations apart, on 44.64 billion less half a deficit.
    assert (high - low) / 44.15e9 == pytest.approx(1.03 * 0.1349, rel=0.05)


def test_threads_change_no_digit():
    job = checked(UNCERTAIN, "years.last=2028", "simulation.paths=12000").job
    one, three = (compute_job(job, Execution(n, lambda _: None)).table for n in (1, 3))
    assert one.equals(three)


def test_solve_finds_the_rate_that_holds_the_fund_with_90_percent_probability():
    results = compute(
        *SHORT,
        "simulation.paths=500",
        "solve={for: law.contribution_rate.2028, between: [8.7%, 11%], step: 0.05%, "
        "metric: fund_ratio, statistic: prob_below_100%, year: 2035, equals: 10%}",
    )
    assert 0.07 < series(results, "fund_ratio", statistic="prob_below_100%")[2035] <= 0.1
    assert series(results, "fund_ratio", statistic="p10")[2035] > 0.999


@pytest.mark.parametrize("override", ["account=null", "years.last=2025"])
def test_a_simulation_needs_an_account_to_project(override):
    assert "simulation draws the years after account.year" in refusal(checked, UNCERTAIN, override)
