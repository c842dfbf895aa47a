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


def test_todays_law_asks_for_attention_only_for_its_empty_fund():
    results = compute("avs-current-law")
    [urgent] = [note for note in results.notes if note.kind.needs_action]
    assert urgent.code == "avs_fund_exhausted"
    fund, year = series(results, "fund"), urgent.arguments["year"]
    assert fund[year] < 0 <= fund[year - 1]


@pytest.mark.parametrize("name", ["lea-RA10", "avs-reference-age-66"])
def test_a_shipped_scenario_has_nothing_to_mend(name):
    assert [note.code for note in checked(name).notes if note.kind.needs_action] == []
