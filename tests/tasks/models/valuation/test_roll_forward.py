"""From one closing to the next, on a fund whose every line can be worked out by hand.

Everyone lives to 90 and no longer, so a pension is an annuity certain.
"""

import runpy
from pathlib import Path

import pytest

from tests import swiss_people
from tests.support import compute, series
from tests.years import effects, explained, headcounts

CENT = 0.005
SCENARIO = """
model: valuation
mortality: qx.csv
fund:
  technical_rate: 2%
  credited_rate: 1.5%
  conversion_rate: 5%
  savings_credit_rate: 15%
expected_return: 3%
"""
# By id: year of birth, salary and savings; year of birth, kind and pension.
MEMBERS = {"A1": (1990, 80_000, 100_000), "A2": (1980, 120_000, 300_000)}
PENSIONERS = {"P1": (1956, "old_age", 30_000), "P2": (1946, "old_age", 20_000)}
AS_ASSUMED = {"A1": (1990, 80_000, 113_500), "A2": (1980, 120_000, 322_500)}
# The return, the contributions, and the pensions with interest on 13/24 of them.
ASSETS = 1_200_000 * 1.03 + 30_000 - 50_000 * (1 + 0.02 * 13 / 24)


def annuity(age, rate=0.02):
    return sum((1 + rate) ** -n for n in range(91 - age)) - 11 / 24


def land(work, name, year, members, pensioners, assets, *keys):
    def rows(people):
        return "".join(f"{id_},m,{','.join(map(str, row))}\n" for id_, row in people.items())

    work.write("qx.csv", "age,qx\n" + "".join(f"{age},{int(age == 90)}\n" for age in range(91)))
    work.write("m.csv", "member_id,sex,birth_year,salary,savings\n" + rows(members))
    work.write("p.csv", "member_id,sex,birth_year,kind,pension\n" + rows(pensioners))
    keys = (f"name={name}", f"year={year}", f"fund.assets={assets:.2f}", *keys)
    keys += ("members=m.csv", "pensioners=p.csv")
    work.run(work.write("fund.yaml", SCENARIO), *(f"--set={key}" for key in keys))


def two_years(work, members=AS_ASSUMED, pensioners=PENSIONERS, assets=ASSETS, *keys, more=None):
    land(work, "a", 2026, MEMBERS | (more or {}), PENSIONERS, 1_200_000)
    land(work, "b", 2027, members, pensioners, assets, *keys)


def near(expected):
    return pytest.approx(expected, abs=CENT)


def test_one_death_one_raise_and_one_rate_each_have_their_line(work):
    raised = AS_ASSUMED | {"A1": (1990, 90_000, 115_000)}
    alive = {"P1": PENSIONERS["P1"]}
    two_years(work, raised, alive, ASSETS + 1_500, "fund.technical_rate=1.5%")
    found, freed = explained(work, "liabilities", 2026), 20_000 * annuity(81)
    opening = 30_000 * annuity(70) + 20_000 * annuity(80)
    assert effects(found, "time", least=CENT) == near(
        {
            "interest": 0.015 * 400_000 + 0.02 * opening,
            "contributions": 30_000,
            "benefits": -50_000 * (1 + 0.02 * 13 / 24),
        }
    )
    assert effects(found, "experience", least=CENT) == near({"deaths": -freed, "salaries": 1_500})
    cut = 30_000 * (annuity(71, 0.015) - annuity(71))
    assert effects(found, "parameter", "input") == near({"fund.technical_rate": cut})
    assert headcounts(found, "pensions") == {"opening": 2, "deaths": -1, "closing": 1}

    # The raise brings as much to the assets as to the liabilities.
    closing = 437_500 + 30_000 * annuity(71)
    expected = ASSETS / (closing + freed - 1_500)
    assert effects(explained(work, "coverage_ratio", 2026), "experience", least=1e-8) == (
        pytest.approx(
            {"deaths": expected * freed / closing, "salaries": (1 - expected) * 1_500 / closing}
        )
    )


def test_capital_comes_and_goes_with_the_members_and_the_return_is_the_rest(work):
    members = {"A1": (1990, 80_000, 113_500 + 1_000 + 7_000), "A3": (1995, 70_000, 40_000)}
    members |= {"A4": (1985, 0, 102_500), "A5": (1985, 0, 102_500)}
    more = dict.fromkeys(("A4", "A5"), (1985, 0, 100_000))
    assets = ASSETS + 7_000 + 40_000 - 322_500 + 25_000
    credited = "fund.credited_rate={2027: 2.5%, 2028: 1.5%}"
    two_years(work, members, PENSIONERS, assets, credited, more=more)
    moved = {"entrants": 40_000, "leavers": -322_500, "accounts": 7_000}
    found = explained(work, "liabilities", 2026)
    assert effects(found, "experience", least=CENT) == near(moved | {"credited_interest": 3_000})
    assert not effects(found, "parameter")
    assert headcounts(found, "actives") == {
        "opening": 4,
        "entrants": 1,
        "leavers": -1,
        "closing": 4,
    }
    assert effects(explained(work, "assets", 2026), "experience", least=CENT) == near(
        moved | {"return": 25_000}
    )


def test_a_credited_rate_that_the_accounts_do_not_show_is_an_assumption(work):
    two_years(work, AS_ASSUMED, PENSIONERS, ASSETS, "fund.credited_rate=2.5%")
    found = explained(work, "liabilities", 2026)
    assert not effects(found, "experience", least=CENT)
    assert effects(found, "parameter") == {"fund.credited_rate": 0}


@pytest.mark.parametrize("id_", ["R", "numbered anew"])
def test_a_retirement_with_half_the_capital_taken_out(work, id_):
    pensions = PENSIONERS | {id_: (1962, "old_age", 5_075)}
    two_years(work, AS_ASSUMED, pensions, ASSETS - 101_500, more={"R": (1962, 0, 200_000)})
    found = explained(work, "deficit", 2026)
    loss = 5_075 * annuity(65) - 101_500
    assert effects(found, "time")["retirements"] == near(2 * loss)
    assert effects(found, "experience", least=CENT) == near({"retirements": -loss})


def test_a_member_who_dies_leaves_the_savings_and_a_pension(work):
    pensions = {**PENSIONERS, "A2": (1982, "spouse", 10_000), "P1": (1956, "old_age", 30_300)}
    two_years(work, {"A1": AS_ASSUMED["A1"]}, pensions)
    found = explained(work, "deficit", 2026)
    assert effects(found, "experience", least=CENT) == near(
        {"deaths": 10_000 * annuity(45) - 322_500, "pension_increases": 300 * annuity(71)}
    )
    assert headcounts(found, "actives") == {"opening": 2, "deaths": -1, "closing": 1}
    assert headcounts(found, "pensions") == {"opening": 2, "survivors": 1, "closing": 3}


def test_files_that_are_numbered_anew_are_not_matched(work):
    old = {f"A{n}": (1990, 0, 100_000) for n in range(6)}
    land(work, "a", 2026, old, PENSIONERS, 1_200_000)
    land(work, "b", 2027, {f"B{n}": (1990, 0, 101_600) for n in range(6)}, PENSIONERS, ASSETS)
    found = explained(work, "liabilities", 2026)
    assert effects(found, "experience", least=CENT) == near({"actives": 600})
    assert [remark.code for remark in found.remarks] == ["members_not_matched"]


@pytest.mark.parametrize(
    ("members", "pensioners"),
    [
        (None, swiss_people.PENSIONERS),
        (swiss_people.MEMBERS, None),
        ("birth_year,count,salary,savings\n1962,2.5,80000,300000\n1980,3,70000,90000", None),
        (
            swiss_people.MEMBERS,
            "member_id,birth_year,sex,kind,pension,end_age\nP,1962,m,old_age,20000,\n"
            "P,1962,m,old_age,9000,66\nP,2009,,child,3000,18\nP,2009,,child,3000,18\n"
            "D,1975,f,disability,15000,65",
        ),
    ],
    ids=["no members", "no pensioners", "no ids", "several pensions"],
)
def test_every_shape_of_fund_is_explained_in_full(work, members, pensioners):
    scenario = swiss_people.fund(work, members, pensioners)
    work.run(scenario, "--set=name=a", "--set=fund.employer_reserve.with_waiver=50000")
    work.run(scenario, "--set=name=b", "--set=year=2027", "--set=fund.indexation=1%")
    for metric in ("active_capital", "pensioner_capital", "coverage_ratio"):
        found = explained(work, metric, 2026)
        assert "unexplained" not in effects(found, "time", "experience")
        assert "interest" in effects(found, "time")


def test_a_planned_cut_that_comes_was_expected(work):
    cut = "fund.provisions.rate_cut={technical_rate: 1.5%, year: 2027}"
    land(work, "a", 2026, MEMBERS, PENSIONERS, 1_200_000, cut)
    land(work, "b", 2027, AS_ASSUMED, PENSIONERS, ASSETS, "fund.technical_rate=1.5%")
    found = explained(work, "liabilities", 2026)
    assert not effects(found, "experience", "parameter", least=CENT)


@pytest.mark.parametrize(("metric", "year"), [("duration", 2027), ("liabilities", 2028)])
def test_what_a_valuation_does_not_foresee_is_one_part(work, metric, year):
    land(work, "a", 2026, MEMBERS, PENSIONERS, 1_200_000)
    land(work, "b", year, AS_ASSUMED, PENSIONERS, ASSETS)
    found = explained(work, metric, 2026, year)
    assert [part.cause for part in found.parts] == ["time + experience"]
    assert [remark.code for remark in found.remarks] == ["figure_not_foreseen"]


def test_a_year_of_the_shipped_fund_that_goes_as_assumed_has_no_experience(work):
    script = runpy.run_path(Path(__file__).parents[4] / "scripts/make_swiss_fund.py")
    work.run("fund-valuation", "--set=name=a")
    work.run(script["roll"](work.folder, as_assumed=True), "--set=name=b")
    found = explained(work, "deficit", 2026)
    # The script gives the expected spouses whole ages, which moves a few centimes of 500 million.
    assert not effects(found, "experience", "parameter", "input", "software", least=0.5)
    expected = series(compute("fund-valuation"), "expected_coverage_ratio")[2027]
    ratio = explained(work, "coverage_ratio", 2026)
    assert ratio.value_a + sum(effects(ratio, "time").values()) == pytest.approx(expected)


def test_the_shipped_years_leave_nothing_unexplained(work):
    work.run("fund-valuation", "--set=name=a")
    work.run("fund-valuation-2027", "--set=name=b")
    found = explained(work, "assets", 2026, order="accounting")
    assert "unexplained" not in effects(found, "time", "experience")
    # The script's fund earns 5.8% in place of 3.5%. Its leavers take 0.75% more interest on some
    # 22 million with them, which no file shows.
    assert effects(found, "experience")["return"] == pytest.approx(0.023 * 457e6, abs=0.2e6)
    assert [part.category for part in found.parts if part.category] == (
        ["demographic"] * 2 + ["financial"]
    )
    assert headcounts(found, "actives")["closing"] == 2000
    assert headcounts(found, "pensions")["opening"] == 720
