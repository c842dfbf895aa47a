"""The notes on a life table that is used for pensions."""

import pytest

from tests.support import noted
from tests.tasks.models.shared.life_tables.tables import DE_MOIVRE, lines, load


@pytest.mark.parametrize(
    ("text", "codes"),
    [
        (lines("age,qx", enumerate(DE_MOIVRE[:-1])), ["unisex", "closed", "period"]),
        (
            lines("year,age,qx", ((y, *row) for y in (2000, 2001) for row in enumerate(DE_MOIVRE))),
            ["unisex", "last_year_holds"],
        ),
        (
            lines(
                "birth_year,age,qx",
                ((y, *row) for y in (1950, 1951) for row in enumerate(DE_MOIVRE)),
            ),
            ["unisex", "nearest_generation"],
        ),
    ],
    ids=["period", "calendar", "generations"],
)
def test_each_stand_in_is_noted_as_an_assumption(work, text, codes):
    notes = load(work.write("q.csv", text)).notes
    assert [each.code for each in notes] == [f"life_table_{code}" for code in codes]
    assert {(each.kind, each.subject) for each in notes} == {("assumption", "mortality")}


@pytest.mark.parametrize(
    ("men", "women", "code"),
    [(0.05, 0.06, "men_outlive_women"), (0.3, 0.2, "life_expectancy_implausible")],
)
def test_odd_life_expectancies_are_noted_as_doubtful_data(work, men, women, code):
    rows = ((age, men, women) for age in range(120))
    [found] = noted(load(work.write("q.csv", lines("age,men,women", rows))), code)
    assert found.kind == "data"
