"""The notes on what a plan's files and the law's tables leave open."""

from datetime import date

import pytest

from tasks.ingest.reading import is_reading
from tests.belgian_plan import HEADER, THESIS, write_plan
from tests.support import checked, compute, noted, series


@pytest.fixture(autouse=True)
def _plan(work):
    write_plan(work)


@pytest.mark.parametrize(
    ("paid", "override", "code", "arguments"),
    [
        (
            ["0001,2014-01-01"],
            "legal_rate.fixed=2%",
            "fixed_rate_replaces_past",
            {"years": "2014-2015"},
        ),
        (["0001,2015-01-01"], None, "first_contribution_missing", {"rows": "2"}),
        (
            ["0001,2014-01-01", "b,2040-01-01"],
            None,
            "last_contributions_missing",
            {"count": 1, "total": 2, "day": date(2040, 1, 1)},
        ),
        (
            ["0001,2014-01-01"],
            None,
            "recent_premiums_assumed",
            {"count": 1, "day": date(2027, 1, 1)},
        ),
        (
            ["0001,2014-01-01", "0001,2014-02-01"],
            None,
            "contribution_frequency_differs",
            {"days": 31, "frequency": "yearly"},
        ),
        (
            ["0001,2014-01-01", "0001,2015-01-01"],
            "plan.frequency=monthly",
            "contribution_frequency_differs",
            {"days": 365},
        ),
        (["0001,2014-01-01"], None, "past_top_ups_assumed_paid", {"year": 2027}),
    ],
)
def test_what_the_files_leave_open_is_said(work, paid, override, code, arguments):
    work.write("members.csv", HEADER + THESIS + ",\nb,1990-01-01,2014-01-01,1,2014-01-01,,")
    work.write("paid.csv", "member_id,date,employer,member\n" + ",0,9\n".join([*paid, ""]))
    overrides = ["contributions=paid.csv", "valuation_year=2027", *filter(None, [override])]
    [found] = noted(compute("s.yaml", *overrides), code)
    assert arguments.items() <= found.arguments.items()


def test_a_complete_history_gets_no_note(work):
    rows = "".join(f"0001,{year}-01-01,100,0\n" for year in range(2014, 2027))
    work.write("paid.csv", "member_id,date,employer,member\n" + rows)
    results = compute("s.yaml", "contributions=paid.csv", "valuation_year=2027", "inflation=null")
    assert {each.code for each in results.notes if not is_reading(each)} == {
        "published_rate_unofficial",
        "law_not_verified",
    }


def test_exits_under_another_header_are_not_passed_over_in_silence(work):
    work.write("members.csv", HEADER.replace("exit_", "end_") + THESIS + "2020-01-01,transfer")
    assert noted(checked("s.yaml"), "no_exit_column")


def test_a_dormant_member_past_retirement_is_named_or_settled_on_the_balances_date(work):
    others = "\nb,1960-06-15,2005-01-01,,,2015-01-01,dormant"
    work.write("members.csv", HEADER + THESIS + "," + others.replace(",,,", ",1,2014-01-01,"))
    [found] = noted(checked("s.yaml", "valuation_year=2027"), "members_taken_as_paid_out")
    assert found.arguments["rows"] == "3"
    work.write("members.csv", HEADER.strip() + others)
    rows = (f"b,2027-01-01,{row}" for row in ("reserves,0%,700", "employer,,600", "member,,400"))
    work.write("opening.csv", "\n".join(["member_id,date,account,rate,amount", *rows]))
    results = compute("s.yaml", "opening_balances=opening.csv")
    assert series(results, "deficit") == series(results, "employer_payment") == {2027: 300}
    assert results.details["guarantee_statement"]["rate"].to_list() == [0, 0]


def test_monthly_salaries_get_a_note(work):
    header = "member_id,birth_date,affiliation_date,salary,salary_date"
    work.write("monthly.csv", f"{header}\na,1980-01-01,2020-01-01,3800,2026-01-01")
    assert noted(checked("guarantee-plan", "members=monthly.csv"), "plan_salaries_look_monthly")


def test_each_law_table_says_once_when_a_run_passes_its_verified_year(work):
    def unverified(*overrides):
        return sorted(each.subject for each in noted(checked(*overrides), "law_not_verified"))

    assert unverified("s.yaml", "years={first: 2014, last: 2027}") == []
    # The scenario fixes the later rates, so only the other rules are assumed.
    assert unverified("s.yaml") == ["plan.law"]
    assert unverified("guarantee-plan") == ["legal_rate.law", "plan.law"]
    assert not noted(checked("s.yaml"), "pivot_index_projected")
    work.write("members.csv", HEADER + "a,1990-01-01,2025-01-01,40000,2025-01-01,,")
    [projected] = noted(checked("s.yaml"), "pivot_index_projected")
    assert projected.arguments == {"month": date(2026, 9, 1)}


def test_a_plan_keeps_the_notes_of_its_life_table(work):
    work.write("q.csv", "age,qx\n" + "".join(f"{age},0.01\n" for age in range(100)))
    results = compute("guarantee-plan", "mortality=q.csv", "simulation.paths=100")
    assert noted(results, "life_table_unisex")


@pytest.mark.parametrize(
    "name",
    ["guarantee-plan", "guarantee-zero-floor", "belgian-legal-rate", "belgian-legal-rate-forecast"],
)
def test_a_shipped_scenario_has_nothing_to_mend(name):
    assert [each.code for each in checked(name).notes if each.kind.needs_action] == []
