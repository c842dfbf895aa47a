"""A projection, against closed forms and the scheme's accounting identities."""

import math

import pytest

from tests.support import checked, compute, noted, refusal, series
from tests.tasks.models.points.schemes import (
    WIDOWS,
    course,
    one,
    stationary,
    valued,
    values,
)


def test_those_who_joined_younger_do_not_enter_twice(work):
    results = compute(stationary(work), course("fixed_yield"), "projection.entry_age=25")
    bought = values(results, "points_bought")
    assert (max(bought), bought[-1]) == (40, 35)


def test_a_closed_pay_as_you_go_scheme_repays_nothing_to_its_last():
    results = compute("points-pay-as-you-go", "projection.entrant_points=0")
    assert values(results, "internal_rate_of_return")[-1] == -1
    assert "steered_yield" in [
        each.arguments["metric"] for each in noted(results, "computed_yield_implausible")
    ]


def test_a_markets_returns_are_net_of_the_revaluation(work):
    rate = math.log(1.02 * 1.03)
    still = f"{{start: {rate}, long_run: {rate}, reversion: 1, volatility: 0}}"
    keys = (stationary(work), course("pay_as_you_go", until=2027), "scheme.reserves=100")
    keys += (f"market.short_rate={still}", "allocation.cash=1", "simulation.paths=100")
    assert "add `projection.revaluation`" in refusal(checked, *keys)
    results = compute(*keys, "projection.revaluation=3%")
    assert values(results, "reserves", "mean") == pytest.approx([102, 104.04])


@pytest.mark.parametrize("reserves", [0, 9000])
def test_steered_at_its_actuarial_yield_a_scheme_keeps_its_deficit(work, reserves):
    rule = course("converging, max_cut: 100%")
    results = compute(stationary(work), rule, WIDOWS, f"scheme.reserves={reserves}")
    deficits = values(results, "deficit")
    assert deficits == pytest.approx([deficits[0]] * 100, rel=1e-9)
    assert values(results, "steered_yield") == values(results, "actuarial_yield")


def test_in_any_membership_each_year_closes_on_the_deficit_it_opened():
    results = compute("points-converging", "projection.max_cut=100%", "scheme.call_rate=110%")
    assert values(results, "closing_deficit") == pytest.approx(values(results, "deficit"))


@pytest.mark.parametrize("growth", [-0.01, 0, 0.015])
def test_stationary_pay_as_you_go_returns_its_growth(work, growth):
    """Samuelson and Aaron's result. In the past too the yield was the pay-as-you-go one."""
    scenario = stationary(work, growth)
    today = f"scheme.service_value={one(compute(scenario), 'cash_yield') * 20}"
    results = compute(scenario, course("pay_as_you_go", growth), today)
    returns = series(results, "internal_rate_of_return")
    assert returns == pytest.approx(dict.fromkeys(range(1927, 2067), growth), abs=1e-9)
    assert set(values(results, "reserves")) == {0}
    assert not series(results, "exhaustion_year")


def test_points_sold_at_their_worth_return_the_interest(work):
    scenario = valued(work, ["active,f,20,0,1"])
    closed = "projection={until: 2140, entry_age: 20, entrant_growth: 0, entrant_points: 0, "
    closed += "rule: converging, max_cut: 100%, exit_rate: 100%}"
    results = compute(scenario, closed, WIDOWS)
    assert values(results, "internal_rate_of_return") == pytest.approx([0.02])
    assert values(results, "reserves")[-1] == pytest.approx(0, abs=1e-9)
    assert noted(results, "scheme_has_ended")
    assert not series(results, "exhaustion_year")


def test_reserves_run_out_when_an_annuity_certain_does(work):
    """Pensions exceed contributions by 80 a year, which 1,000 at 2% pays 14.5 times."""
    scheme = "scheme={reserves: 1000, service_value: 1.1}"
    results = compute(stationary(work), course("fixed_yield"), scheme)
    assert values(results, "exhaustion_year") == [2040]
    assert values(results, "rights_paid") == pytest.approx([1] * 79)
    assert noted(results, "reserves_exhausted")[0].arguments == {"year": 2040}


def test_a_cut_keeps_to_its_limit_until_the_yields_meet():
    results = compute("points-converging")
    value, supported = (values(results, m) for m in ("service_value", "actuarial_service_value"))
    assert value[:3] == pytest.approx([1.2 * 0.98**n for n in (1, 2, 3)])
    assert value[-50:] == supported[-50:]


def test_the_actuarial_course_treats_the_generations_most_alike(work):
    rules = ("points-pay-as-you-go", "points-converging")
    work.run(*rules)
    assert work.command("compare", *rules).out.count("internal_rate_of_return") == 6
    [(cash,), (weighed,)] = work.sql(
        "SELECT stddev(value) FROM results WHERE metric = 'internal_rate_of_return' "
        "GROUP BY scenario ORDER BY scenario DESC"
    )
    assert weighed < cash


def test_random_returns_spread_around_the_certain_course():
    short = ("points-converging", "projection.until=2070")
    certain = compute(*short)
    flat, random = (
        compute(*short, "simulation.paths=200", f"volatility={v}") for v in ("0%", "8%")
    )
    for metric in ("reserves", "steered_yield", "internal_rate_of_return", "rights_paid"):
        assert values(flat, metric, "p5") == pytest.approx(values(certain, metric))
    low, high = (series(random, "internal_rate_of_return", statistic=p) for p in ("p5", "p95"))
    assert low[2000] < series(certain, "internal_rate_of_return")[2000] < high[2000]
