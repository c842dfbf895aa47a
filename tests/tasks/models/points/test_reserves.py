"""The boards' indicators, the floor under the reserves, and the rules that use them."""

import pytest

from tests.support import checked, compute, noted, refusal, series
from tests.tasks.models.points.schemes import course, one, ready, stationary, values

FLOOR = "scheme.floor={months: 6, horizon: 15}"
STEERED = ("points-steered", "simulation.paths=200", "projection.until=2045")


@pytest.mark.parametrize(("reserves", "pensions", "months"), [(68, 86.5, 9.4), (78.5, 92.4, 10.2)])
def test_agirc_arrcos_reserves_in_2022_and_2023(work, reserves, pensions, months):
    keys = (ready(work, 1, pensions, 1, 3000), f"scheme.reserves={reserves}")
    results = compute(*keys, "scheme.floor.months=6")
    assert one(results, "reserve_months") == pytest.approx(months, abs=0.05)
    assert not noted(results, "floor_broken_today")
    assert noted(compute(*keys, "scheme.floor.months=11"), "floor_broken_today")


def test_rafps_coverage_in_2015(work):
    """ERAFP's annual report gives 19.8 billion of assets, 17.5 of liabilities, and 113%."""
    keys = (ready(work, 1, 1, 1, 17.5 / 0.04465), "scheme={service_value: 0.04465, reserves: 19.8}")
    assert one(compute(*keys), "coverage_ratio") == pytest.approx(1.13, abs=0.005)
    assert noted(compute(*keys, "scheme.floor.coverage=115%"), "floor_broken_today")


def test_a_negative_interest_is_allowed_while_the_weighing_has_a_solution(work):
    keys = (ready(work, 100, 2000, 2500, 60_000), "scheme.reserves=10000")
    results = compute(*keys, "scheme.interest=-0.5%")
    assert one(results, "actuarial_service_value") == pytest.approx(1950 / 2200)
    assert noted(results, "weighing_interest_negative")
    assert "no solution in 2026" in refusal(checked, *keys, "scheme.interest=-5%")


def test_the_floor_is_watched_over_a_rolling_horizon(work):
    """Pensions of 880 exceed contributions by 80. At 2%, 1,000 falls under 440 in 2034."""
    scheme = "scheme={reserves: 1000, service_value: 1.1, floor: {months: 6, horizon: 5}}"
    results = compute(stationary(work), course("indexed", until=2040), scheme)
    months = [12 * (4000 - 3000 * 1.02**n) / 880 for n in range(1, 16)]
    assert values(results, "reserve_months") == pytest.approx(months)
    assert values(results, "lowest_reserve_months") == pytest.approx(months[4:])
    assert values(results, "floor_breach_probability") == [0] * 4 + [1] * 7
    assert noted(results, "floor_broken")[0].arguments == {"years": "2034-2040"}


def test_pay_as_you_go_hoards_what_the_other_rule_pays_out():
    assert (
        round(noted(compute("points-pay-as-you-go"), "reserves_hoarded")[0].arguments["years"])
        == 46
    )
    results = compute("points-interest-paid")
    assert values(results, "service_value")[0] == pytest.approx(1.2902, abs=5e-5)
    assert values(results, "reserves") == pytest.approx([1.5e9] * 100)


def test_paying_out_the_interest_keeps_the_reserves_real_value():
    keys = ("economy={inflation: 2%, wage_growth: 3%}", "prices=2026", "expected_return=4%")
    results = compute("points-interest-paid", "projection.until=2050", *keys)
    assert values(results, "reserves") == pytest.approx([1.5e9] * 24)


def test_the_highest_indexation_just_holds_the_floor_if_it_is_kept():
    certain = ("points-steered", "simulation=null", "projection.indexation=null")
    steered = compute(*certain, "projection.rule=reserve_floor")
    assert not noted(steered, "floor_broken")
    margin = series(steered, "indexation")[2028] - 0.0175
    kept = compute(*certain, f"projection.indexation.service_value.margin={margin:.15f}")
    assert series(kept, "lowest_reserve_months")[2028] == pytest.approx(6, abs=1e-8)


def test_the_highest_indexation_keeps_to_its_bounds(work):
    rule = course(
        "reserve_floor, max_cut: 1%, indexation: {service_value: {highest_margin: 0%}}", until=2040
    )
    keys = (stationary(work), rule, FLOOR)
    rich = compute(*keys, "scheme.reserves=9000")
    assert set(values(rich, "service_value")) == {1}
    poor = compute(*keys, "scheme.service_value=1.3")
    assert values(poor, "indexation") == pytest.approx([-0.01] * 14)
    assert noted(poor, "floor_broken")


def test_the_chance_of_breaking_the_floor_agrees_with_the_lowest_reserves():
    results = compute(*STEERED, "projection.indexation.service_value.margin=-0.5%")
    chance = series(results, "floor_breach_probability", statistic="mean")[2027]
    assert noted(results, "floor_may_be_broken")[0].arguments["soon"] == pytest.approx(chance)
    for percent in (5, 50, 95):
        lowest = series(results, "lowest_reserve_months", statistic=f"p{percent}")[2027]
        assert (lowest < 6) == (chance > percent / 100)


@pytest.mark.parametrize("rule", ["indexed", "reserve_floor"])
def test_tiny_surprises_give_the_certain_course(rule):
    keys = (*STEERED, f"projection.rule={rule}", "projection.indexation.purchase_price.margin=1%")
    tiny = "economy={inflation_volatility: 0.00000001, wage_volatility: 0.00000001}"
    certain, drawn = compute(*keys, "simulation=null"), compute(*keys, tiny, "volatility=0%")
    for metric in ("reserves", "pensions", "closing_deficit", "internal_rate_of_return"):
        assert values(drawn, metric, "p95") == pytest.approx(values(certain, metric), rel=1e-4)
