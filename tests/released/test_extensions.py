"""Extensions of shipped scenarios, written as the release 557b5d8 allowed, keep their meaning."""

import pytest

from tests.support import checked, compute, noted, refusal, scenarios, series

AVS = ("avs-current-law", "years.last=2027", "prices=null")
POINTS = ("points-fixed-yield", "projection.until=2030")
OTHER_VALUES = "scheme={purchase_price: 19, service_value: 1.4}"


def scenario(*arguments):
    return scenarios(*arguments)[0]


def to_check(*arguments):
    """The inherited keys that a scenario is asked to check."""
    return [n.subject for n in noted(scenario(*arguments).written, "inherited_for_another_value")]


@pytest.mark.parametrize("key", ["start", "long_run"])
def test_a_stated_short_rate_takes_the_place_of_the_inherited_curve(key):
    stated = f"market.short_rate.{key}=2%"
    found = scenario("guarantee-plan", stated)
    assert found == scenario(
        "guarantee-plan", stated, "market.curve=null", "assumed={market.curve: null}"
    )
    assert [n.subject for n in noted(found.written, "inherited_key_gives_way")] == ["market.curve"]


@pytest.mark.parametrize(
    "text",
    [
        "vary: {market.short_rate.long_run: [2%, 3%]}",
        "solve: {for: market.short_rate.start, between: [0, 5%], metric: x, year: 2027, equals: 1}",
    ],
)
def test_so_does_one_that_is_varied_or_sought(work, text):
    runs = scenarios(work.write("own.yaml", f"extends: guarantee-plan\n{text}"))
    assert {run.market.curve for run in runs} == {None}


@pytest.mark.parametrize(
    "layers",
    [
        ["market.short_rate.volatility=1%"],
        ["market.short_rate.start=null"],
        ["market.short_rate.start=2%", "market.curve=3%"],
        ["market={curve: 3%, short_rate: {start: 2%}}"],
    ],
)
def test_a_curve_stays_unless_a_later_layer_states_what_it_replaces(layers):
    assert scenario("guarantee-plan", *layers).market.curve is not None


def test_an_account_that_opens_in_another_year_collects_the_same_vat():
    earlier = compute(*AVS, "account={year: 2023, fund: 49_892_000_000}")
    assert series(earlier, "vat")[2027] == pytest.approx(series(compute(*AVS), "vat")[2027])


def test_an_account_may_end_before_the_year_of_its_vat_base():
    results = compute(*AVS, "account={year: 2023, fund: 49_892_000_000}", "years.last=2024")
    # OFAS's 4.4 billion is rounded.
    assert series(results, "vat") == {2024: pytest.approx(4.4e9, abs=5e7)}


def test_a_stated_vat_base_is_that_of_the_accounts_year():
    account = scenario(*AVS, "account={year: 2023, vat_base: 318_400_000_000}").account
    assert account.vat_base_year is None


@pytest.mark.parametrize(
    ("layers", "keys"),
    [
        (["account={year: 2024, fund: 55e9}"], ["account.receivables", "account.other_revenue"]),
        (["account={year: 2025, fund: 60e9}"], []),
        (
            [
                "account={year: 2024, fund: 55e9, receivables: 0, other_revenue: 0}",
                "account.year=2024",
            ],
            [],
        ),
        (["account.vat_base=320e9"], ["account.year"]),
        (["account={year: 2025, vat_base: 320e9}"], []),
        (["labour.wage_level=112%"], ["labour.self_employed_level"]),
        (["pensioners.income_level=100%"], ["pensioners.widowed_income_level"]),
    ],
)
def test_an_inherited_figure_that_was_set_for_another_value_is_questioned(layers, keys):
    assert to_check(*AVS, *layers) == keys


def test_the_parts_of_an_account_take_the_place_of_its_inherited_totals():
    totals = "account={fund_return: 3%, other_expenditure: 7.1%}"
    account = scenario(*AVS, totals, "account={asset_return: 2%, spending: {costs: 0}}").account
    assert (account.fund_return, account.other_expenditure) == (None, None)
    assert account.spending.orphans == 229e6


def test_an_account_may_open_in_2020():
    results = compute(*AVS, "account={year: 2020, fund: 47_158_000_000}", "years.first=2021")
    assert min(series(results, "vat")) == 2021


def test_named_provisions_replace_an_inherited_sum():
    layers = "fund.provisions.other.risks=15", "fund.provisions.other.rate=25"
    named = checked("fund-no-measures", *layers)
    assert named.scenario.fund.provisions.stated() == {"risks": 15, "rate": 25}
    assert noted(named, "parts_replace_inherited_total")[0].arguments["total"] == "40"


def test_a_fund_made_static_is_told_that_it_has_no_cost_of_longer_lives():
    [found] = noted(
        checked("fund-no-measures", "fund.evolution=static"), "fund_rates_taken_as_zero"
    )
    assert found.arguments == {"keys": "longevity_rate"}


def test_exits_under_headers_that_were_passed_over_are_read(work):
    work.write(
        "members.csv",
        "member_id,birth_date,affiliation_date,salary,salary_date,left_date,left_type\n"
        "a,1967-01-01,2014-01-01,40000,2014-01-01,2020-01-01,transfer\n"
        "b,1980-01-01,2014-01-01,40000,2014-01-01,,",
    )
    members = checked("guarantee-plan", "members=members.csv").inputs["members"].table
    assert members["exit_type"].to_list() == ["transfer", None]


def test_any_other_single_value_is_not_lost_under_keys():
    layers = "mortality=own.csv", "mortality.years_are=birth_years", "mortality.factor=90%"
    assert "found own.csv, but --set" in refusal(scenarios, "fund-no-measures", *layers)


@pytest.mark.parametrize(
    ("layers", "keys"),
    [
        ([OTHER_VALUES, "year=2024"], ["projection.past"]),
        ([OTHER_VALUES, "members=own.csv"], ["projection.past"]),
        ([OTHER_VALUES, "year=2024", "projection.past=null"], []),
        ([OTHER_VALUES], []),
        (["year=2024"], []),
    ],
)
def test_the_inherited_past_is_questioned_for_what_may_be_another_scheme(layers, keys):
    assert to_check(*POINTS, *layers) == keys
