"""`report` and `export` on real runs, some of them named to do harm."""

import csv
import io
import json
import shutil
import subprocess
from datetime import datetime

import duckdb
import openpyxl
import pytest
from markupsafe import Markup

from flows.orchestration import batch
from schemas.language import speaking, tr
from tasks.report.charts.figures import main_chart
from tasks.report.excel import sheets
from tasks.report.html import page
from tests.support import BIN

NAMES = ["=1+1", "<script>", "</script><img src=x>", "o'brien; drop", "../{{7*7}}", "<r>&</r>"]
PLAN = {
    "model": "guarantee",
    "members": "members.csv",
    "salary_growth": "3%",
    "years": {"first": 2014, "last": 2020},
    "plan": {"vehicle": "branch21", "employer_rate": "5%", "credited_rate": "0.25%"},
}


@pytest.fixture(scope="module")
def landed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("named")
    members = [f"{name},1967-01-01,2014-01-01,40000,2014-01-01" for name in NAMES]
    header = "member_id,birth_date,affiliation_date,salary,salary_date"
    (folder / "members.csv").write_text("\n".join([header, *members]))
    for n, name in enumerate(NAMES):
        stated = {"name": name, "description": name, "assumed": {"all": name}}
        plan = PLAN["plan"] | {"fees": f"{n}%"}
        (folder / f"{n}.yaml").write_text(json.dumps(PLAN | stated | {"plan": plan}))
    plan = batch.plan([str(folder)])
    plan += batch.plan(["belgian-legal-rate"], ["vary={years.last: [2025, 2026]}"])
    outcomes = batch.Runner(folder / "data", batch.Observer()).run(plan)
    assert [outcome for _, outcome in outcomes if isinstance(outcome, Exception)] == []
    return folder / "data"


@pytest.fixture
def command(work, landed):
    def run(*arguments, status=0):
        reply = work.command(*arguments, "--warehouse", landed)
        assert reply.status == status, reply.err
        return reply

    return run


def query(work, landed, text):
    return [tuple(row.values()) for row in work.json("sql", text, "--warehouse", landed)]


def rows(sheet):
    return list(sheet.iter_rows(min_row=2, values_only=True))


def test_names_stay_text_in_a_browser(work, command, browser):
    logo = work.write(
        "a'&{b}.svg", '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>'
    )
    cover = ("--title", NAMES[2], "--organisation", NAMES[5], "--logo", logo)
    command("report", *NAMES, "--out", "board/report.html", *cover)
    assert [path.name for path in (work.folder / "board").iterdir()] == ["report.html"]
    tab = browser.new_context(offline=True).new_page()
    tab.goto((work.folder / "board/report.html").as_uri())
    assert tab.locator("script, img:not(.logo), r").count() == 0
    assert [tab.title(), tab.inner_text("h1"), tab.inner_text(".organisation")] == [
        NAMES[2],
        NAMES[2],
        NAMES[5],
    ]
    assert tab.eval_on_selector(".logo", "img => [img.alt, img.naturalWidth]") == ["a'&{b}.svg", 9]
    heads = tab.locator(".runs tbody th").all_inner_texts()
    assert [head.split() for head in heads] == [
        [letter, *name.split() * 2] for letter, name in zip("ABCDEF", NAMES, strict=True)
    ]
    assert f"A ({NAMES[0]})" in tab.inner_text(".finding")
    drawn = tab.locator("svg text").all_text_contents()
    assert {f"{letter}: {name}" for letter, name in zip("ABCDEF", NAMES, strict=True)} <= set(drawn)


def test_names_stay_text_in_csv(command):
    text = "SELECT DISTINCT scenario, member_id FROM guarantee_by_member"
    cells = list(csv.reader(io.StringIO(command("sql", text, "--format", "csv").out)))[1:]
    assert {cell for row in cells for cell in row} == {"'=1+1", *NAMES[1:]}
    assert ",'=1+1," in command("compare", *NAMES[:3], "--format", "csv").out.splitlines()[0]


def test_a_workbook_has_numbers_formats_provenance_and_no_formula(work, landed, command):
    reply = command("export", *NAMES, "--out", "out.xlsx")
    assert "personal data" in reply.err
    book = openpyxl.load_workbook("out.xlsx")
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == set("snd")
    assert [cell.value for cell in book["Headlines"][1]][:9] == ["Figure", "Year", "Unit", *NAMES]
    columns = [column for sheet in book for column in sheet.iter_cols(values_only=True)]
    assert [column[0] for column in columns if set(column[1:]) <= {None}] == []
    assert {row[2] for row in rows(book["guarantee_by_member"])} == set(NAMES)
    assert [cell.value for cell in book["Parameters"][1]][2:] == NAMES

    key = "scenario, metric, segment, statistic, year, value"
    stored = query(work, landed, f"SELECT {key} FROM results WHERE model = 'guarantee'")
    years = [cell.value for cell in book["By year"][1]][3:-4]
    wide = {
        (row[0], *row[-3:], year): value
        for row in rows(book["By year"])
        for year, value in zip(years, row[3:-4], strict=True)
        if value is not None
    }
    # A workbook keeps 16 significant digits.
    assert wide == pytest.approx({row[:5]: row[5] for row in stored}, rel=1e-15)
    assert len(rows(book["results"])) == len(stored)
    forms = {row[3].value: row[7].number_format for row in book["results"].iter_rows(min_row=2)}
    assert (forms["funding_level"], forms["reserves"]) == ("0.00%", "#,##0.00")
    assert ("plan.fees", "yes", 0, 0.01, 0.02, 0.03, 0.04, 0.05) in rows(book["Parameters"])

    provenance = {row[1]: row[2:] for row in rows(book["Provenance"]) if row[0] == "=1+1"}
    [(sha256,)] = query(work, landed, "SELECT DISTINCT sha256 FROM run_inputs WHERE name='members'")
    assert provenance["input members"][1] == sha256
    assert isinstance(provenance["started at, UTC"][0], datetime)


def test_rows_beyond_a_sheet_go_on_to_the_next(work, monkeypatch):
    monkeypatch.setattr(sheets, "MOST_ROWS", 4)
    book = sheets.Book("out.xlsx", ".")
    book.table("long", ["n"], [[n] for n in range(7)])
    book.table("full", ["n"], [[1], [2], ["x" * 40_000]])
    book.close()
    read = openpyxl.load_workbook("out.xlsx")
    assert read.sheetnames == ["long", "long (2)", "long (3)", "full"]
    assert [n for name in read.sheetnames[:3] for (n,) in rows(read[name])] == list(range(7))
    assert "[cut" in read["full"]["A4"].value
    assert ["3 sheets" in book.notes[0], "is cut" in book.notes[1]] == [True, True]


def test_a_database_outlives_its_warehouse(work, landed):
    shutil.copytree(landed, "data")
    chosen = [NAMES[0], NAMES[3], "belgian-legal-rate"]
    assert work.command("export", *chosen, "--out", "o'b.duckdb", "--warehouse", "data").status == 0
    compared = "FROM compare('=1+1', 'o''brien; drop')"
    catalogue = """SELECT table_name, column_name, data_type, comment FROM duckdb_columns()
        WHERE NOT internal ORDER BY ALL"""
    macros = "SELECT function_name, comment FROM duckdb_functions() WHERE NOT internal ORDER BY 1"
    expected = [query(work, landed, text) for text in (compared, catalogue, macros)]
    shutil.rmtree("data")
    with duckdb.connect("o'b.duckdb", read_only=True) as file:
        assert [file.sql(text).fetchall() for text in (compared, catalogue, macros)] == expected
        assert file.sql("FROM duckdb_views() WHERE NOT internal").fetchall() == []
        assert file.sql("FROM duckdb_tables() WHERE comment IS NULL").fetchall() == []
        assert file.sql("SELECT count(DISTINCT run_id) FROM latest_results").fetchall() == [(4,)]
        assert "v1.2.0" in str(file.sql("SELECT tags FROM duckdb_databases()").fetchall())


def test_without_details_no_member_is_named(work, command):
    reply = command("export", NAMES[0], "--out", "out.duckdb", "--no-details")
    assert "personal" not in reply.err
    with duckdb.connect("out.duckdb", read_only=True) as file:
        assert file.sql("FROM guarantee_by_member").fetchall() == []
        assert file.sql("FROM results").fetchall()


def test_a_database_in_use_is_left_alone(work, command):
    arguments = ("export", "belgian-legal-rate", "--out", "out.duckdb")
    command(*arguments)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([BIN / "duckdb", "-readonly", "out.duckdb"], **pipes) as client:
        print("SELECT 1;", file=client.stdin, flush=True)
        client.stdout.readline()
        assert "in use" in command(*arguments, status=2).err
    command(*arguments)


@pytest.mark.parametrize(
    ("name", "run", "out", "message"),
    [
        ("report", "=1+1", "report.pdf", "ends in .html"),
        ("export", "=1+1", "out.csv", "ends in .xlsx or .duckdb"),
        ("report", "belgian-legal-rat", "report.html", "no run or scenario"),
        ("export", "=1+1", "{}/warehouse.duckdb", "belongs to the warehouse"),
        ("report", "=1+1", "{}/runs/report.html", "belongs to the warehouse"),
        ("report", "=1+1", "{}/format.json/report.html", "not a writable folder"),
    ],
)
def test_bad_input_writes_nothing(work, landed, command, name, run, out, message):
    before = {file: file.stat().st_mtime_ns for file in landed.rglob("*") if file.is_file()}
    assert message in command(name, run, "--out", out.format(landed), status=2).err
    assert list(work.folder.iterdir()) == []
    assert {file: file.stat().st_mtime_ns for file in landed.rglob("*") if file.is_file()} == before


def test_an_export_never_replaces_the_run_s_own_input(work):
    book = openpyxl.Workbook()
    book.active.append(["member_id", "birth_date", "affiliation_date", "salary", "salary_date"])
    book.active.append(["1", "1967-01-01", "2014-01-01", 40000, "2014-01-01"])
    book.save("staff.xlsx")
    work.run(work.write("plan.yaml", json.dumps(PLAN | {"name": "p", "members": "staff.xlsx"})))
    assert "is the input members" in work.command("export", "p", "--out", "staff.xlsx").err
    assert openpyxl.load_workbook("staff.xlsx").sheetnames == ["Sheet"]


def test_a_failed_report_leaves_the_old_one(work, command, monkeypatch):
    def full(*arguments):
        raise OSError("No space left on device")

    old = work.write("report.html", "old")
    monkeypatch.setattr(page, "render", full)
    command("report", "belgian-legal-rate", "--out", old, status=1)
    assert [file.read_text() for file in work.folder.iterdir()] == ["old"]


def test_a_run_s_main_chart_is_a_png(work, landed):
    [(run_id,)] = query(work, landed, "SELECT max(run_id) FROM runs WHERE model = 'legal_rate'")
    title, image = main_chart(landed, run_id)
    assert (title, image[:4]) == ("Legal rate", b"\x89PNG")


def test_the_finding_says_when_a_fund_recovers_without_its_waiver_and_falls_back(work):
    keys = (
        "simulation=null",
        "expected_return={2027: 8%, 2031: -3%}",
        "measures.waiver={2027: 99}",
    )
    work.run("fund-no-measures", *(word for key in keys for word in ("--set", key)))
    work.command("report", "fund-no-measures", "--out", "a.html")
    page = (work.folder / "a.html").read_text("utf-8")
    assert "is covered again at the end of <b>2029</b>." in page
    assert "slips into underfunding in <b>203" in page


@pytest.mark.parametrize(
    ("content", "message"),
    [(None, "is no file"), ("text", "no PNG"), ("x" * 2_000_001, "2 MB")],
    ids=["none", "text", "large"],
)
def test_a_logo_that_is_no_small_picture_is_refused(work, command, content, message):
    if content:
        work.write("logo.png", content)
    assert (
        message in command("report", "=1+1", "--out", "a.html", "--logo", "logo.png", status=2).err
    )
    assert not (work.folder / "a.html").exists()


def test_the_language_is_the_flag_s_or_else_the_workspace_s(work, command):
    work.write("pensionflow.yaml", "language: de")
    for flags, language, rate in [((), "de", "2.50%"), (("--language", "nl"), "nl", "2,50%")]:
        command("report", "belgian-legal-rate", "--out", "a.html", *flags)
        page = (work.folder / "a.html").read_text("utf-8")
        assert f'<html lang="{language}">' in page
        assert f"<b>{rate}</b>" in page
    command("export", "belgian-legal-rate", "--out", "a.xlsx")
    with speaking("de"):
        assert openpyxl.load_workbook("a.xlsx").sheetnames[0] == tr("Headlines")
    assert "fr" in command("report", "=1+1", "--out", "a.html", "--language", "it", status=2).err


def test_a_report_shows_which_runs_are_labelled(work):
    work.run("belgian-legal-rate")
    assert work.command("label", "belgian-legal-rate", "signed <2026>").status == 0
    work.run("belgian-legal-rate", "--set", "years.last=2026")
    work.command(
        "report", "belgian-legal-rate@signed <2026>", "belgian-legal-rate", "--out", "a.html"
    )
    text = Markup((work.folder / "a.html").read_text("utf-8")).striptags()
    assert "Labelled: signed <2026> (A) Not labelled: working figures (B)" in text
    assert "--set years.last=2026" in text
