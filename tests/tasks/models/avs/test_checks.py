import pytest

from tests.support import checked, compute, noted, refusal, series, stocks_csv

TODAY = ("avs-current-law", "years.last=2040", "prices=null")


def test_schedules_that_do_not_do_what_they_seem_to_are_noted():
    run = checked(*TODAY, "retirement.men={reference_age: {2030: 67}, early: {1975: [9%]}}")
    assert [note.subject for note in noted(run, "retirement_schedule_after_last_year")] == [
        "retirement.men.reference_age"
    ]
    assert noted(run, "early_retirement_starts_late")[0].arguments["birth_year"] == 1975


@pytest.mark.parametrize(
    ("override", "message"),
    [
        (
            "retirement.men.early={1960: [60%, 50%]}",
            "retirement.men: early and deferred sum to 111.8% for those born in 1960",
        ),
        ("retirement.men.early={1960: [5, 4]}", "write 5%"),
        (
            "retirement.men.early={1960: [1%, 1%, 1%]}",
            "3 years early, for which there is no reduction",
        ),
        ("retirement.women.reference_age=65.3", "whole months"),
        ("labour.wage_drift={2030: 0%}", "labour.wage_drift: the schedule starts in 2030"),
        ("labour.participation_drift.women={2030: 1%}", "give a value for 1995"),
        ("retirement.men.from_january=[1965]", "no lowered reference age"),
        ("retirement.men.lowest_income_reduction=[50%]", "above the highest income's 6.8%"),
        ("account.vat_rate=-1%", "negative rate"),
        ("account.vat_rise={2028: 0.4%}", "add vat_rise_yield"),
        ("account.asset_return=null", "add asset_return or fund_return"),
        ("account.spending=null", "add spending or other_expenditure"),
        ("account.ai_interest=null", "add ai_interest"),
        ("account.stabiliser={first_year: 2030, below: 90%}", "the rule raises nothing"),
        (
            "account.stabiliser={first_year: 2030, below: 90%, vat_rate: 1%, lifted_above: 80%}",
            "lifted_above is less than below",
        ),
        ("simulation.populations={A: 50%, B: 20%}", "populations sum to 70.0%"),
        ("simulation.populations={A: 50%, Z: 50%}", "Z"),
        ("economy.indices=old.csv", "no indices for 2010"),
        ("economy.indices=rebased.csv", "row 3: an index falls"),
        ("years.first=1999", "the model starts in 2000"),
        ("years.last=2080", "no figures for 2076-2080"),
        ("economy.inflation={2030: 1%}", "economy.inflation: the schedule starts in 2030"),
        ("law.couple_cap=175", "write 175%"),
        ("population.observed=stocks.csv", "no stocks for 1947-2023"),
        ("economy.indices=indices.csv", "use the bases June 1939"),
        (
            "pensioners.income_classes=classes.csv",
            "no figures for sex men, civil_status married_one",
        ),
    ],
)
def test_an_impossible_scenario_is_refused_by_name(work, override, message):
    work.write("stocks.csv", stocks_csv())
    work.write("indices.csv", "year,wage_index,price_index\n2010,2285,104\n2023,2510,106")
    work.write("old.csv", "year,wage_index,price_index\n1997,1919,179.5")
    work.write(
        "rebased.csv", "year,wage_index,price_index\n2023,2510,209\n2024,2560,107\n2010,2285,201"
    )
    work.write("classes.csv", "sex,civil_status,income_class,share\nm,single,40,1")
    assert message in refusal(checked, *TODAY, override)


def test_todays_law_asks_for_attention_only_for_its_low_fund():
    results = compute("avs-current-law")
    urgent = {n.code: n.arguments["year"] for n in results.notes if n.kind.needs_action}
    limits = {
        "avs_fund_under_floor": ("fund_ratio", 1),
        "avs_liquid_assets_exhausted": ("liquid_assets", 0),
        "avs_fund_exhausted": ("fund", 0),
    }
    assert list(urgent) == list(limits)
    for code, (metric, level) in limits.items():
        assert urgent[code] == min(y for y, v in series(results, metric).items() if v < level)
    assert series(results, "first_shortfall_year") == {2070: urgent["avs_fund_under_floor"]}


@pytest.mark.parametrize(
    ("overrides", "key"),
    [
        (["law.survivor_years=2", "account=null"], "law.survivor_years"),
        (["law.survivor_years=2", "account.other_expenditure=7%"], "law.survivor_years"),
        (["account.other_expenditure=7%"], "account.spending"),
        (["account.fund_return=2%"], "account.asset_return"),
        (["account.vat_rise_yield=90%"], "account.vat_rise_yield"),
        (["law.as_of=2023", "retirement=null"], "pensioners.recalculation"),
        (["law.wage_weight={2030: 0%, 2090: 50%}"], "law.wage_weight"),
        (["simulation.populations={A: 100%}", "population.scenario=B"], "population.scenario"),
        (
            ["retirement.life_expectancy={first_birth_year: 2030, share: 50%}"],
            "retirement.life_expectancy",
        ),
        (
            ["account.stabiliser={first_year: 2050, below: 90%, vat_rate: 1%}"],
            "account.stabiliser.below",
        ),
    ],
)
def test_a_reform_without_effect_is_noted(overrides, key):
    assert key in {n.subject for n in checked(*TODAY, *overrides).notes if n.kind == "unused"}


def test_an_opening_fund_of_another_year_is_noted():
    [found] = noted(checked(*TODAY, "account.fund=49892000000"), "avs_fund_not_as_published")
    assert found.arguments["year"] == 2025


@pytest.mark.parametrize("name", ["lea-RA10", "avs-reference-age-66"])
def test_a_shipped_scenario_has_nothing_to_mend(name):
    assert [note.code for note in checked(name).notes if note.kind.needs_action] == []
