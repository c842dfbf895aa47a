"""A plan on one assumed future: the thesis' examples, recorded pasts and the free reserve."""

from datetime import date

import polars as pl
import pytest

from tests.belgian_plan import HEADER, THESIS, write_plan
from tests.support import DATA, checked, compute, noted, refusal, series


@pytest.fixture(autouse=True)
def _plan(work):
    write_plan(work)


@pytest.mark.parametrize(
    ("case", "leaves", "deficit", "extra_cost"),
    [("stays", ",", 13_925.64, 0.2974), ("dormant", "2025-01-01,dormant", 5_018.76, 0.1959)],
)
def test_the_thesis_member_to_the_cent(work, case, leaves, deficit, extra_cost):
    """Part I, section 7. The deficits are its balances' difference; it misprints the first."""
    own = [f"members={work.write('own.csv', HEADER + THESIS + leaves)}"] * (case == "dormant")
    results = compute(DATA / "contract/guarantee-members.yaml", *own)
    reference = pl.read_csv(DATA / "papers/guarantee-member.csv").filter(case=case)
    for metric in ("reserves", "guarantee"):
        assert series(results, metric) == pytest.approx(
            dict(reference["year", metric].rows()), abs=0.005
        )
    assert series(results, "employer_payment")[2032] == pytest.approx(deficit, abs=0.005)
    assert series(results, "extra_cost")[2032] == pytest.approx(extra_cost, abs=5e-5)


def test_the_transfer_pays_no_premium_on_the_day_of_exit(work):
    work.write("members.csv", HEADER + THESIS + "2025-01-01,transfer")
    results = compute(DATA / "contract/guarantee-members.yaml", "members=members.csv")
    assert max(series(results, "employer_payment").items()) == (
        2025,
        pytest.approx(5_615.26, abs=0.005),
    )


@pytest.mark.parametrize(("method", "total"), [("horizontal", 4_611.52), ("vertical", 4_545.40)])
def test_the_example_of_the_two_methods(work, method, total):
    work.write(
        "members.csv", HEADER + "a,1980-01-01,2014-01-01,20000,2014-01-01,2018-01-01,transfer"
    )
    plan = f"plan={{method: {method}, member_rate: 0, fees: 0, five_year_rule: false}}"
    results = compute("s.yaml", plan, "salary_growth=5%")
    assert series(results, "guarantee")[2018] == pytest.approx(total, abs=0.005)


def test_within_five_years_the_employers_part_follows_the_pivot_index_if_lower(work):
    """Public wages rose by 2% in July 2016 and July 2017, which is less than 3.25% a year."""
    work.write("members.csv", HEADER + THESIS + "2018-01-01,transfer")
    results = compute("s.yaml")
    indexed = 1900 * ((1 + 1.03 + 1.03**2) * 1.02**2 + 1.03**3 * 1.02)
    assert series(results, "guarantee", "employer")[2018] == pytest.approx(indexed)
    bases = results.details["guarantee_statement"].select("payer", "final_basis").unique()
    assert dict(bases.rows()) == {"employer": "pivot_index", "member": "legal_rate"}


@pytest.mark.parametrize(
    ("born", "retires"),
    [("1959-12-31", (2025, 1)), ("1960-01-02", (2026, 2)), ("1964-02-29", (2031, 3))],
)
def test_the_legal_retirement_age_goes_by_birth_year(work, born, retires):
    work.write("members.csv", HEADER + THESIS.replace("1967-01-01", born) + ",")
    assert checked("s.yaml").job.census["paid"].item() == date(*retires, 1)


def test_published_rates_hold_for_the_past_and_fixed_ones_after():
    results = compute("s.yaml")
    assert [series(results, "legal_rate")[year] for year in (2024, 2025, 2028)] == [
        0.0175,
        0.025,
        0.02,
    ]
    assert series(results, "legal_rate", "member") == {2014: 0.0375, 2015: 0.0375}
    assert "legal_rate.fixed" in refusal(checked, "s.yaml", "legal_rate=null")
    today = compute(
        "s.yaml", "legal_rate=null", "valuation_year=2027", "years={first: 2020, last: 2027}"
    )
    assert noted(today, "past_premiums_assumed")[0].arguments == {
        "count": 1,
        "total": 1,
        "rows": "2",
    }
    deficits = {year: series(results, "deficit")[year] for year in range(2020, 2028)}
    assert series(today, "deficit") == pytest.approx(deficits, rel=1e-12)  # The order of sums.


def test_a_history_replaces_the_formula_up_to_its_last_date(work):
    rows = [f"0001,{2014 + n}-01-01,{2000 * 1.03**n},{800 * 1.03**n},," for n in range(8)]
    header = "member_id,date,employer,member,employer_risk,member_risk"
    work.write("paid.csv", "\n".join([header, *rows]))
    formula, results = compute("s.yaml"), compute("s.yaml", "contributions=paid.csv")
    assert results.table["value"].to_list() == pytest.approx(formula.table["value"].to_list())
    assert not noted(results, "past_premiums_assumed")
    work.write("paid.csv", f"{header}\n0001,2014-01-01,1000,500,100,50\n0001,2015-07-01,0,0,,")
    results = compute("s.yaml", "contributions=paid.csv", "plan.five_year_rule=false")
    assert series(results, "guarantee")[2015] == pytest.approx(850 * 1.0325 + 450 * 1.0375)
    work.write("paid.csv", f"{header}\n0001,2020-01-01,1,1,,")
    assert noted(checked("s.yaml", "contributions=paid.csv"), "first_contribution_missing")


@pytest.mark.parametrize("leaves", [",", "2020-01-01,dormant"])
@pytest.mark.parametrize("method", ["horizontal", "vertical"])
def test_opening_balances_by_generation_stand_for_the_past(work, leaves, method):
    work.write("members.csv", HEADER + THESIS + leaves)
    common = ("s.yaml", f"plan.method={method}", "valuation_year=2022")
    whole = compute(*common)
    before = whole.details["guarantee_statement"].filter(pl.col("date") < date(2022, 1, 1))
    balances = before.group_by("rate", account="payer").agg(amount=pl.sum("value")).rows()
    reserves = 1.0025 * series(whole, "reserves")[2021]
    rows = [
        f"0001,2022-01-01,{a},{r},{x}" for r, a, x in [*balances, (0.0025, "reserves", reserves)]
    ]
    work.write("opening.csv", "\n".join(["member_id,date,account,rate,amount", *rows]))
    results = compute(*common, "opening_balances=opening.csv")
    for metric in ("reserves", "guarantee", "employer_payment"):
        later = {year: value for year, value in series(whole, metric).items() if year >= 2022}
        assert series(results, metric) == pytest.approx(later)
    assert series(results, "extra_cost") == {}


def test_a_free_reserve_keeps_the_excess_and_pays_later_deficits(work):
    """One premium of 1,000. 12% against a legal 2% leaves 100 over; then two years earn nothing."""
    work.write("members.csv", HEADER + "a,1980-01-01,2030-01-01,,,2033-01-01,transfer")
    work.write("paid.csv", "member_id,date,employer,member\na,2030-01-01,1000,0\na,2032-12-31,0,0")
    plan = (
        "plan={vehicle: fund, fees: 0, five_year_rule: false, credited_rate: {2030: 12%, 2031: 0%}}"
    )
    common = ("s.yaml", "contributions=paid.csv", plan)
    full = compute(*common, "plan.free_reserve={share: 100%}")
    assert series(full, "free_reserve") == pytest.approx({2030: 0, 2031: 100, 2032: 100, 2033: 100})
    assert series(full, "deficit")[2033] == pytest.approx(1000 * 1.02**3 - 1020)
    assert series(full, "employer_payment")[2033] == pytest.approx(0)
    half = compute(
        *common,
        "plan={free_reserve: {share: 50%, opening: 10}, credited_rate: {2030: 4%, 2031: 0%}}",
    )
    assert series(half, "employer_payment")[2033] == pytest.approx(
        1000 * 1.02**3 - 1030 - 10 - 10.4
    )


def test_a_death_on_1_january_leaves_no_deficit_on_that_day(work):
    work.write("members.csv", HEADER + THESIS + "2027-01-01,death")
    results = compute("s.yaml", "valuation_year=2027")
    assert series(results, "deficit")[2026] > series(results, "deficit")[2027] == 0
    assert results.details["guarantee_statement"]["value"].is_null().all()


def test_a_contribution_that_is_all_risk_premium_leaves_nothing(work):
    work.write("paid.csv", "member_id,date,employer,member,employer_risk\n0001,2014-01-01,9,0,9")
    results = compute("s.yaml", "contributions=paid.csv")
    assert [series(results, m)[2014] for m in ("reserves", "guarantee", "employer_payment")] == [
        0,
        0,
        0,
    ]
