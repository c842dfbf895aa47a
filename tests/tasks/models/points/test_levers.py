"""Dated levers, the two indexations, a spread of retirement ages and free points."""

import random

import pytest

from tests.support import checked, compute, noted, refusal, series
from tests.tasks.models.points.schemes import WIDOWS, course, one, stationary, valued, values

SHORT = ("points-fixed-yield", "projection.until=2060")
FLOWS = ("contributions", "pensions", "points_bought", "points_in_payment", "reserves")
ECONOMY = "economy={inflation: 2%, wage_growth: 3%}"


@pytest.mark.parametrize("lever", ["call_rate=127%", "purchase_price=25", "retirement_age=67"])
def test_a_reform_leaves_the_return_of_those_who_retired_before_it(lever):
    before, after = (
        series(compute("points-fixed-yield", *keys), "internal_rate_of_return")
        for keys in ([], [f"scheme.{lever}"])
    )
    assert after[1947] == pytest.approx(0.010727, abs=5e-7)
    retired = range(min(before), 1963)
    assert [after[year] for year in retired] == pytest.approx([before[year] for year in retired])
    assert after[2000] < before[2000]


@pytest.mark.parametrize("seed", range(12))
def test_no_lever_changes_a_flow_before_its_date(seed):
    """Rules that look ahead are left out: they answer a reform from the day it is known."""
    draw = random.Random(seed)
    year, size = draw.randint(2029, 2050), draw.uniform(1.05, 1.3)
    rule = draw.choice(["indexed", "pay_as_you_go", "pay_out_interest", "fixed_yield"])
    lever = [
        f"scheme.call_rate={{2027: 100%, {year}: {size}}}",
        f"scheme.purchase_price={{2027: 20, {year}: {50 * size}}}",
        f"scheme.retirement_age={{1900: 64, {year - 64}: {draw.randint(65, 68)}}}",
        f"scheme.free_points={{{year}: {size - 1}}}",
        f"projection.indexation.purchase_price.margin={{{year}: 2%}}",
        f"projection.indexation.service_value.margin={{{year}: -1%}}",
    ][seed % 6]
    keys = [f"projection.rule={'indexed' if 'service' in lever else rule}", "projection.past=null"]
    if seed >= 6:
        keys += [
            ECONOMY,
            "economy.inflation_volatility=1%",
            "volatility=5%",
            "simulation.paths=100",
        ]
    before, after = (compute(*SHORT, *keys, *more).table for more in ([], [lever]))
    flows = [t.filter(t["metric"].is_in(FLOWS)) for t in (before, after)]
    early = [t.filter(t["year"] < year)["value"].to_list() for t in flows]
    assert early[1] == pytest.approx(early[0], rel=1e-11)
    assert not flows[0].equals(flows[1])


def test_a_dearer_point_buys_fewer_and_leaves_contributions_and_pensions(work):
    keys = (stationary(work), course("indexed", until=2035))
    results = compute(*keys, "scheme.purchase_price={2026: 20, 2030: 25}")
    assert values(results, "points_bought") == pytest.approx([40] * 4 + [32] * 6)
    assert values(results, "contributions") == pytest.approx([800] * 10)
    assert set(values(results, "service_value")) == {1}


def test_agirc_arrcos_two_indexations_of_2025():
    """The board's rates and values of 15 October 2024, which it gives to four decimals."""
    results = compute(
        "points-fixed-yield",
        "year=2024",
        "scheme={purchase_price: 19.6321, service_value: 1.4159, call_rate: 127%}",
        "projection={until: 2025, rule: indexed, indexation: {service_value: {margin: -0.2%}}}",
        "economy={inflation: 1.8%, wage_growth: 2.83%}",
    )
    assert values(results, "service_value") == pytest.approx([1.4159, 1.4386], abs=5e-5)
    assert values(results, "purchase_price") == pytest.approx([19.6321, 20.1877], abs=5e-5)
    assert values(results, "steered_yield") == pytest.approx([0.072122, 0.071261], abs=3e-6)
    assert results.metrics["reserves"].price_year is None


def test_no_cut_holds_the_value_in_current_money_and_not_at_stated_prices(work):
    rule = course("indexed, indexation: {service_value: {margin: -3%, no_cut: true}}", until=2028)
    keys = (stationary(work), rule)
    assert "add `economy`" in refusal(checked, *keys)
    assert values(compute(*keys, ECONOMY), "service_value") == [1, 1, 1]
    real = compute(*keys, ECONOMY, "prices=2027")
    assert values(real, "service_value") == pytest.approx([1.02, 1, 1 / 1.02])
    assert real.metrics["service_value"].price_year == 2027


def test_pay_as_you_go_returns_the_growth_of_the_wage_bill(work):
    """Samuelson and Aaron's result, with wages that grow by 3% and members by 1%."""
    scenario = stationary(work, 0.01)
    today = f"scheme.service_value={one(compute(scenario), 'cash_yield') * 20}"
    results = compute(scenario, course("pay_as_you_go", 0.01, until=2070), today, ECONOMY)
    for segment, rate in (("all", 0.01), ("nominal", 1.01 * 1.03 - 1)):
        returns = list(series(results, "internal_rate_of_return", segment).values())
        assert returns == pytest.approx([rate] * 85, abs=1e-9)


def test_a_spread_is_the_mean_of_its_retirement_ages_times_their_factors(work):
    scenario = valued(work, ["active,m,40,3,2", "deferred,f,59,5,"])
    spread = (
        "scheme.retirement_spread=[{years: -2, share: 20%, factor: 90%}, "
        "{years: 0, share: 50%, factor: 100%}, {years: 3, share: 30%, factor: 115%}]"
    )
    found = one(compute(scenario, spread), "past_liabilities")

    def worth(row, age):
        return one(compute(valued(work, [row]), f"scheme.retirement_age={age}"), "past_liabilities")

    young, old = (
        [worth(r, age) for age in (58, 60, 63)] for r in ("active,m,40,3,2", "deferred,f,59,5,")
    )
    # At 59 it is too late to retire at 58.
    expected = 0.18 * young[0] + 0.5 * young[1] + 0.345 * young[2]
    assert found == pytest.approx(expected + (0.5 * old[1] + 0.345 * old[2]) / 0.8)
    assert "add up to 80" in refusal(checked, scenario, spread.replace("50%", "30%"))


def test_with_every_lever_a_year_closes_on_the_deficit_it_opened(work):
    """The weighing's identity holds only if the flows and the liabilities agree."""
    results = compute(
        stationary(work),
        course("converging, max_cut: 100%", until=2080),
        WIDOWS,
        "scheme={free_points: 8%, purchase_price: {2026: 20, 2040: 23}, "
        "call_rate: {2026: 100%, 2035: 120%}, retirement_age: {1900: 60, 1980: 63}, "
        "retirement_spread: [{years: -2, share: 40%, factor: 90%}, "
        "{years: 1, share: 60%, factor: 104%}]}",
    )
    assert values(results, "closing_deficit") == pytest.approx(values(results, "deficit"))


def test_free_points_add_liabilities_and_no_contributions(work):
    scenario = valued(work, ["active,m,40,3,2"])
    plain, free = compute(scenario), compute(scenario, "scheme.free_points=10%")
    assert one(free, "new_liabilities") == pytest.approx(1.1 * one(plain, "new_liabilities"))
    assert one(free, "contributions") == one(plain, "contributions")


def test_the_retirement_age_goes_by_the_members_own_year_of_birth(work):
    """Both are nearest to 50, but only the second was born in 1976."""
    header = "status,sex,birth_date,points"
    found = [
        one(compute(valued(work, [f"deferred,m,{born},1"], header), age), "past_liabilities")
        for born in ("1975-10-01", "1976-02-01")
        for age in ("scheme.retirement_age={1900: 60, 1976: 65}", "name=x")
    ]
    assert found[0] == pytest.approx(found[1])
    assert found[2] < found[3]


def test_a_past_that_is_another_schemes_is_doubted():
    results = compute(*SHORT, "scheme={purchase_price: 1.1452, service_value: 0.04465}")
    assert noted(results, "past_far_from_today")


@pytest.mark.parametrize(
    ("schedule", "is_doubted"),
    [("{2015: 15, 2027: 20}", True), ("{2015: 20, 2030: 25}", False), ("20", False)],
)
def test_past_prices_in_a_schedule_of_current_money_are_doubted(schedule, is_doubted):
    keys = ("projection={until: 2030, past: null}", ECONOMY, f"scheme.purchase_price={schedule}")
    results = compute("points-fixed-yield", *keys)
    assert bool(noted(results, "past_prices_in_todays_money")) == is_doubted
