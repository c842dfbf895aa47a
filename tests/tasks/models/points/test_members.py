"""A member file's valuation, against pyliferisk and a published table."""

import pyliferisk
import pytest

from tests.support import compute, printed
from tests.tasks.models.points.schemes import HEADER, WIDOWS, Q, one, valued


def test_members_are_valued_as_pyliferisk_values_them(work):
    book = pyliferisk.Actuarial(nt=[0, *(1000 * q for q in Q)], i=0.02)

    def pension(age):
        return (pyliferisk.aax(book, age) / 1.02 + pyliferisk.ax(book, age)) / 2

    rows = ["active,m,40,3,2", "deferred,f,50,5,", "pensioner,m,70,7,", "survivor,f,80,11,"]
    results = compute(valued(work, rows))
    waiting = 3 * pyliferisk.nEx(book, 40, 20) + 5 * pyliferisk.nEx(book, 50, 10)
    past = waiting * pension(60) + 7 * pension(70) + 11 * pension(80)
    assert one(results, "past_liabilities") == pytest.approx(past, rel=1e-10)
    assert one(results, "new_liabilities") == pytest.approx(2 * pension(60) / 1.02**19, rel=1e-10)
    assert one(results, "points_in_payment") == pytest.approx(7 * 59 / 60 + 11 * 39 / 40)


def test_on_the_generations_of_tgf05(work, shared):
    """Born in 1950, so 76: the annuity straight from the file's survivors."""
    files = [shared / f"data/files/mortality/TG{sex}05.xml" for sex in "HF"]
    alive = printed(files[1], 1950)[76 - 46 :]
    worth = sum(sum(alive[t : t + 2]) / 2 / 1.02 ** (t + 1) for t in range(len(alive)))
    scenario = valued(work, ["pensioner,f,76,1,"])
    scenario.write_text(scenario.read_text().replace("mortality: q.csv", ""))
    results = compute(scenario, f"mortality={{men: '{files[0]}', women: '{files[1]}'}}")
    assert one(results, "past_liabilities") == pytest.approx(worth / alive[0], rel=1e-10)


def test_a_group_and_a_birth_date_say_the_same(work):
    single = compute(valued(work, ["active,m,40,3,2"] * 4))
    header = "status,sexe,birth_date,count,points,points_bought"
    grouped = compute(valued(work, ["cotisant,H,1986-03-01,4,3,2"], header))
    assert grouped.table.equals(single.table)


def test_a_year_of_birth_lies_between_two_ages(work):
    by_age = compute(valued(work, ["deferred,m,59,1,", "deferred,m,60,1,"]))
    by_birth = compute(valued(work, ["deferred,m,1966,2,"], HEADER.replace("age", "birth_year")))
    assert by_birth.table.equals(by_age.table)


def test_a_young_survivor_is_paid_at_once(work):
    assert one(compute(valued(work, ["survivor,f,50,7,"]), WIDOWS), "points_in_payment") == 7


@pytest.mark.parametrize(
    ("column", "born", "ages"), [("birth_date", "1960-09-01", [65]), ("birth_year", 1960, [65, 66])]
)
def test_a_generational_table_is_read_at_the_own_year_of_birth(work, shared, column, born, ages):
    """The annuity straight from TGH05's survivors of 1960, whose column starts at 36."""
    files = [shared / f"data/files/mortality/TG{sex}05.xml" for sex in "HF"]

    def annuity(age):
        alive = printed(files[0], 1960)[age - 36 :]
        return (
            sum(sum(alive[t : t + 2]) / 2 / 1.02 ** (t + 1) for t in range(len(alive))) / alive[0]
        )

    scenario = valued(work, [f"pensioner,m,{born},1"], f"status,sex,{column},points")
    scenario.write_text(scenario.read_text().replace("mortality: q.csv", ""))
    results = compute(scenario, f"mortality={{men: '{files[0]}', women: '{files[1]}'}}")
    assert one(results, "past_liabilities") == pytest.approx(sum(map(annuity, ages)) / len(ages))
