"""Small made-up files with one habit or slip each, from the file to the model's figure.

The right figure is that of the same members in a plain file.
"""

import pytest

from tests.support import DATA, checked, compute, noted, refusal, series

FILES = DATA / "cases" / "files"
PLAN = """\
model: guarantee
valuation_year: 2027
years: {first: 2026, last: 2027}
salary_growth: 2%
inflation: 2%
plan: {vehicle: branch21, employer_rate: 4%, member_rate: 1%, credited_rate: 1%}
"""
POINTS = """\
model: points
year: 2027
scheme: {purchase_price: 20, service_value: 1.4, reserves: 1000000, expenses: 2%, interest: 1.5%,
  retirement_age: 64}
"""
FUND = "model: transfers\n"
PLAIN = 53_326.74


@pytest.fixture
def scenario(work):
    """A scenario of a model, with these files by key."""

    def scenario(model, **files):
        lines = [f"{key}: '{FILES / name}'" for key, name in files.items()]
        return work.write("s.yaml", "\n".join(["name: s", model, *lines]))

    return scenario


def guarantee(*arguments):
    return pytest.approx(series(compute(*arguments), "guarantee")[2027], abs=0.005)


def transfer(*arguments):
    return pytest.approx(
        sum(series(compute(*arguments), "transfer_to_actives").values()), abs=0.005
    )


@pytest.mark.parametrize(
    ("file", "right"),
    [
        ("plan-members.csv", PLAIN),
        ("bilingual-headers.csv", PLAIN),
        ("dates-without-separator.csv", PLAIN),
        ("exit-reason-payroll.csv", 38_974.53),
        ("footer-count.csv", PLAIN),
        ("group-headings.csv", PLAIN),
        ("merged-exit-cells.xlsx", 14_931.49),
        ("no-salary-date.csv", PLAIN),
        ("open-end-9999.csv", PLAIN),
        ("open-end-zero-date.xlsx", PLAIN),
        ("payroll-headers.csv", PLAIN),
        ("sex-codes.csv", PLAIN),
        ("unlabelled-sum.csv", PLAIN),
    ],
)
def test_members_as_payroll_gives_them_need_no_setting_and_no_action(scenario, file, right):
    plan = scenario(PLAN, members=file)
    assert guarantee(plan) == right
    assert [each for each in checked(plan).inputs["members"].notes if each.kind.needs_action] == []


@pytest.mark.parametrize(
    ("file", "right"),
    [("by-month", 14_107.50), ("correction", 14_005), ("employer-only", 12_816)],
)
def test_contributions_as_payroll_gives_them(scenario, file, right):
    plan = scenario(PLAN, members="plan-members.csv", contributions=f"contributions-{file}.csv")
    assert guarantee(plan) == right


@pytest.mark.parametrize("file", ["accounts-closing-dates.csv", "accounts-years-across.csv"])
def test_accounts_as_an_annual_report_gives_them(scenario, file):
    assert transfer(scenario(FUND, accounts=file)) == 3.44


@pytest.mark.parametrize(
    ("file", "code", "setting", "right"),
    [
        ("mac-roman.csv", "code_page_guessed", "encoding=mac-roman", PLAIN),
        (
            "rival-entry-date.csv",
            "rival_headers",
            "columns.affiliation_date=Date d'entrée au plan",
            PLAIN,
        ),
        ("salary-in-cents.csv", "amounts_may_be_cents", "scale.salary=0.01", PLAIN),
        ("salary-period-column.csv", "amounts_of_shorter_period", "periods.Mensuel=12", PLAIN),
        ("status-says-left.csv", "status_says_gone", "select.Statut=Actif", 31_996.05),
    ],
)
def test_a_note_names_the_setting_that_gives_the_right_figure(scenario, file, code, setting, right):
    plan, mended = scenario(PLAN, members=file), f"files.members.{setting}"
    [found] = noted(checked(plan), code)
    assert (found.kind, mended.startswith(found.arguments["key"])) == ("data", True)
    assert guarantee(plan, mended) == right
    assert not noted(checked(plan, mended), code)


@pytest.mark.parametrize(
    ("model", "files", "code", "arguments"),
    [
        (PLAN, {"members": "comma-shifts-salary.csv"}, "cells_may_be_shifted", {"rows": "2"}),
        (PLAN, {"members": "thousands-one-salary.csv"}, "mark_may_be_thousands", {"rows": "2"}),
        (PLAN, {"members": "second-sheet-dropped.xlsx"}, "sheet_not_read", {"sheet": "'Ouvriers'"}),
        (
            PLAN,
            {"members": "plan-members.csv", "contributions": "thousands-beside-small-amount.csv"},
            "mark_may_be_thousands",
            {"rows": "2, 4", "key": "files.contributions.decimal"},
        ),
        (POINTS, {"members": "member-pasted-twice.csv"}, "rows_pasted_twice", {"rows": "5-6"}),
    ],
    ids=range(5),
)
def test_a_note_names_what_only_the_file_can_mend(scenario, model, files, code, arguments):
    [found] = noted(checked(scenario(model, **files)), code)
    assert (found.kind, arguments.items() <= found.arguments.items()) == ("data", True)


def test_the_members_of_a_swiss_fund(scenario):
    fund = {"accounts": "fund-accounts.csv", "scales": "fund-scale.csv"}
    by_birth = scenario(FUND, members="age-against-birth-year.csv", **fund)
    assert transfer(by_birth) == 4566.25
    assert noted(checked(by_birth), "age_differs_from_birth")[0].arguments["rows"] == "3, 5"
    assert transfer(by_birth, "files.members.columns.age=Alter") == 4003.75
    rivals = scenario(FUND, members="rival-insured-salary.csv", **fund)
    [found] = noted(checked(rivals), "rival_headers")
    assert (found.arguments["header"], found.arguments["rivals"]) == ("Lohn", "'Vers. Lohn'")
    assert transfer(rivals, "files.members.columns.salary=Vers. Lohn") == 4566.25


def test_day_numbers_follow_the_workbooks_date_system(scenario):
    plan = scenario(PLAN, members="day-numbers-1904.xlsx")
    assert guarantee(plan, "files.members.dates=excel_numbers") == PLAIN


def test_mac_roman_keeps_its_accents(scenario):
    members = checked(scenario(PLAN, members="mac-roman.csv")).inputs["members"]
    assert members.table["member_id"][0] == "Léman-1"


def test_two_currencies_are_refused(scenario):
    found = refusal(checked, scenario(PLAN, members="currency-sign-column.csv"))
    assert "row 3: 'Devise' holds 'CHF', 'EUR'" in found


def test_the_readers_faults_and_the_models_come_in_one_message(scenario):
    found = refusal(checked, scenario(PLAN, members="faults-in-two-rounds.csv"))
    assert "row 2, column 'Salaire'" in found
    assert "row 4: affiliated before 2004" in found


def test_a_faulty_member_is_not_missed_in_the_other_files(scenario, work):
    work.write("m.csv", (FILES / "plan-members.csv").read_text("utf-8").replace("42000", "abc"))
    plan = scenario(PLAN, members=work.folder / "m.csv", contributions="contributions-by-month.csv")
    assert len(refusal(checked, plan).splitlines()) == 2


def test_check_says_how_each_file_was_read(scenario, work):
    reply = work.command("check", scenario(PLAN, members="rival-entry-date.csv"))
    for said in (
        "records: 3; rows: 2-4",
        "salary: 'Salaire'",
        "over: \"Date d'e",
        "salary 150,000",
    ):
        assert said in " ".join((reply.out + reply.err).split())


def test_a_file_in_another_currency_than_the_scenario(scenario, work):
    text = (FILES / "currency-sign-column.csv").read_text("utf-8").replace("€", "CHF")
    plan = scenario(PLAN, members=work.write("m.csv", text))
    assert not noted(checked(plan, "currency=CHF"), "files_in_two_currencies")
    [found] = noted(checked(plan, "currency=EUR"), "files_in_two_currencies")
    assert found.arguments["found"] == "`currency` EUR, `members` CHF"
