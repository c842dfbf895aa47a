"""A plan's ledger: the thesis' examples, recorded pasts, and faulty files."""

from datetime import date

import polars as pl
import pytest

from tests.support import checked, compute, refusal, series, warned

HEADER = "member_id,birth_date,affiliation_date,salary,salary_date,exit_date,exit_type\n"
THESIS = "0001,1967-01-01,2014-01-01,40000,2014-01-01,"
SCENARIO = """\
model: guarantee
members: members.csv
salary_growth: 3%
inflation: 2%
plan: {vehicle: branch21, employer_rate: 5%, member_rate: 2%, fees: 7%, credited_rate: 0.25%}
legal_rate: {fixed: {2028: 2%}}
"""


@pytest.fixture(autouse=True)
def _plan(work):
    work.write("s.yaml", SCENARIO)
    work.write("members.csv", HEADER + THESIS + ",")


@pytest.mark.parametrize(
    ("case", "leaves", "deficit", "extra_cost"),
    [("stays", ",", 13_925.64, 0.2974), ("dormant", "2025-01-01,dormant", 5_018.76, 0.1959)],
)
def test_the_thesis_member_to_the_cent(work, shared, case, leaves, deficit, extra_cost):
    """Part I, section 7. The deficits are its balances' difference; it misprints the first."""
    own = [f"members={work.write('own.csv', HEADER + THESIS + leaves)}"] * (case == "dormant")
    results = compute(shared / "contract/guarantee-members.yaml", *own)
    reference = pl.read_csv(shared / "reference/guarantee-member.csv").filter(case=case)
    for metric in ("reserves", "guarantee"):
        assert series(results, metric) == pytest.approx(
            dict(reference["year", metric].rows()), abs=0.005
        )
    assert series(results, "employer_payment")[2032] == pytest.approx(deficit, abs=0.005)
    assert series(results, "extra_cost")[2032] == pytest.approx(extra_cost, abs=5e-5)


def test_the_transfer_pays_no_premium_on_the_day_of_exit(work, shared):
    work.write("members.csv", HEADER + THESIS + "2025-01-01,transfer")
    results = compute(shared / "contract/guarantee-members.yaml", "members=members.csv")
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
    assert checked("s.yaml").job.roll["paid"].item() == date(*retires, 1)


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
    assert warned(today, "1 of 1 members have no recorded past")
    deficits = {year: series(results, "deficit")[year] for year in range(2020, 2028)}
    assert series(today, "deficit") == pytest.approx(deficits, rel=1e-12)  # The order of sums.


def test_a_history_replaces_the_formula_up_to_its_last_date(work):
    rows = [f"0001,{2014 + n}-01-01,{2000 * 1.03**n},{800 * 1.03**n},," for n in range(8)]
    header = "member_id,date,employer,member,employer_risk,member_risk"
    work.write("paid.csv", "\n".join([header, *rows]))
    formula, results = compute("s.yaml"), compute("s.yaml", "contributions=paid.csv")
    assert results.table["value"].to_list() == pytest.approx(formula.table["value"].to_list())
    assert not warned(results, "no recorded past")
    work.write("paid.csv", f"{header}\n0001,2014-01-01,1000,500,100,50\n0001,2015-07-01,0,0,,")
    results = compute("s.yaml", "contributions=paid.csv", "plan.five_year_rule=false")
    assert series(results, "guarantee")[2015] == pytest.approx(850 * 1.0325 + 450 * 1.0375)
    work.write("paid.csv", f"{header}\n0001,2020-01-01,1,1,,")
    assert warned(checked("s.yaml", "contributions=paid.csv"), "in their first period")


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


@pytest.mark.parametrize(
    ("paid", "override", "warning"),
    [
        (["0001,2014-01-01"], "legal_rate.fixed=2%", "the law's own rates of 2014-2015"),
        (["0001,2015-01-01"], None, "no contribution recorded in their first period"),
        (
            ["0001,2014-01-01", "b,2040-01-01"],
            None,
            "1 of 2 members have no contribution recorded in the last periods up to 2040-01-01",
        ),
        (["0001,2014-01-01"], None, "1 of 2 members have records that stop before 2027-01-01"),
        (
            ["0001,2014-01-01", "0001,2014-02-01"],
            None,
            "31 days apart, but plan.frequency is yearly",
        ),
        (["0001,2014-01-01", "0001,2015-01-01"], "plan.frequency=monthly", "365 days apart"),
        (["0001,2014-01-01"], None, "before 2027 are assumed to have been paid"),
    ],
)
def test_what_the_files_leave_open_is_said(work, paid, override, warning):
    work.write("members.csv", HEADER + THESIS + ",\nb,1990-01-01,2014-01-01,1,2014-01-01,,")
    work.write("paid.csv", "member_id,date,employer,member\n" + ",0,9\n".join([*paid, ""]))
    overrides = ["contributions=paid.csv", "valuation_year=2027", *filter(None, [override])]
    assert warned(compute("s.yaml", *overrides), warning)


def test_a_complete_history_raises_no_doubt(work):
    rows = "".join(f"0001,{year}-01-01,100,0\n" for year in range(2014, 2027))
    work.write("paid.csv", "member_id,date,employer,member\n" + rows)
    results = compute("s.yaml", "contributions=paid.csv", "valuation_year=2027")
    assert not any(warned(results, text) for text in ("members", "days apart", "Top-ups", "fixed"))


def test_exits_under_another_header_are_not_passed_over_in_silence(work):
    work.write("members.csv", HEADER.replace("exit_", "left_") + THESIS + "2020-01-01,transfer")
    assert warned(checked("s.yaml"), "no column is headed exit_date")


def test_a_dormant_member_past_retirement_is_named_or_settled_on_the_balances_date(work):
    others = "\nb,1960-06-15,2005-01-01,,,2015-01-01,dormant"
    work.write("members.csv", HEADER + THESIS + "," + others.replace(",,,", ",1,2014-01-01,"))
    assert warned(checked("s.yaml", "valuation_year=2027"), "1 of 2 members are past retirement")
    work.write("members.csv", HEADER.strip() + others)
    rows = (f"b,2027-01-01,{row}" for row in ("reserves,0%,700", "employer,,600", "member,,400"))
    work.write("opening.csv", "\n".join(["member_id,date,account,rate,amount", *rows]))
    results = compute("s.yaml", "opening_balances=opening.csv")
    assert series(results, "deficit") == series(results, "employer_payment") == {2027: 300}
    assert results.details["guarantee_statement"]["rate"].to_list() == [0, 0]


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


def test_every_faulty_member_is_named_with_its_row(work):
    rows = [
        THESIS + ",",
        THESIS + ",",
        "b,1980-01-01,2014-01-01,1,2014-01-01,2013-01-01,transfer",
        "c,1980-01-01,2014-01-01,-1,2014-01-01,2020-01-01,",
        "d,2010-01-01,2014-01-01,1,2014-01-01,2020-01-01,fired",
        "e,1980-01,2014-01-01,1,2014-01-01,,",
    ]
    work.write("members.csv", HEADER + "\n".join(rows))
    found = refusal(checked, "s.yaml")
    for line in [
        "row 2: another row has the same member_id",
        "row 3: another row has the same member_id",
        "row 4: exit_date is not after affiliation_date",
        "row 5, column 'salary': found '-1'",
        "row 5: give both exit_date and exit_type",
        "row 6, column 'exit_type': found 'fired'",
        "row 6: affiliation_date is not at an age",
        "row 7, column 'birth_date': found '1980-01'",
    ]:
        assert line in found


def test_faults_between_the_files_are_named_with_their_rows(work):
    others = ["b,1960-01-01,2000-01-01,1,2014-01-01,,", "c,1980-01-01,2014-01-01,,,,"]
    work.write("members.csv", HEADER + "\n".join([THESIS + "2020-01-01,transfer", *others]))
    paid = ["1,2015-01-01", "0001,2013-01-01", "0001,2020-01-01", "0001,2015-01-01"]
    work.write("paid.csv", "member_id,date,employer,member\n" + ",1,1\n".join([*paid, ""]))
    work.write("opening.csv", "member_id,date,account,amount\n0001,2016-01-01,employer,5")
    found = refusal(checked, "s.yaml", "contributions=paid.csv", "opening_balances=opening.csv")
    for line in [
        "row 3: affiliated before 2004-01-01",
        "row 4: no salary",
        "row 2: this member_id is not in the member file",
        "row 3: the date is before the member's affiliation_date",
        "row 4: the date is on or after the member's exit",
        "rows 3, 5: the date is before the member's opening balance",
        "row 2: this balance keeps the rate of its generation",
        "row 2: this member has no row for `reserves`",
        "row 2: the plan has member contributions, but this member has no row for `member`",
    ]:
        assert line in found


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("plan.credited_rate={2020: 1%}", "plan.credited_rate: the schedule starts in 2020"),
        ("salary_growth=null", "members need"),
        ("career={start: 2020, years: 5}", "either `members` or `career`"),
        ("turnover={rate: 5%, transfer_share: 1}", "add `market`"),
        ("valuation_year=2050", "name a year from 2014 to 2034"),
        ("plan.free_reserve={}", "only a fund"),
        ("plan.end_date=2030", "write a date"),
    ],
)
def test_impossible_scenarios(override, message):
    assert message in refusal(checked, "s.yaml", override)


def test_identifiers_keep_their_zeros_and_names_reach_nothing(work):
    work.write("members.csv", "name," + HEADER + "Zzyzx," + THESIS + ",")
    replies = [work.run("s.yaml")]
    assert work.sql("SELECT DISTINCT member_id FROM guarantee_by_member") == [("0001",)]
    assert work.sql("SELECT count(*), min(rate) FROM guarantee_statement") == [(40, 0.0175)]
    for file in work.folder.glob("pensionflow-data/runs/2*/**/*.parquet"):
        assert "Zzyzx" not in str(pl.read_parquet(file).rows())
    for faulty in (
        "name," + HEADER + "Zzyzx," + THESIS + "soon,",
        "Zzyzx," + THESIS + ",",
        HEADER.replace(",", ",name,", 1) + THESIS.replace(",", ",A, Zzyzx,", 1) + ",",
    ):
        work.write("members.csv", faulty)
        replies.append(work.command("check", "s.yaml"))
        assert replies[-1].status == 2
    assert "Zzyzx" not in str(replies)


def test_monthly_salaries_are_doubted(work):
    header = "member_id,birth_date,affiliation_date,salary,salary_date"
    work.write("monthly.csv", f"{header}\na,1980-01-01,2020-01-01,3800,2026-01-01")
    assert warned(checked("guarantee-plan", "members=monthly.csv"), "Are they yearly ones?")
