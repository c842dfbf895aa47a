"""The tornado, the table of sensitivities and the marks on small differences."""

import openpyxl
import pytest

from tasks.report import runs, sensitivities
from tasks.report.charts.tornado import tornado
from tasks.report.groups import Group
from tests.support import DATA
from warehouse import stored_run

FUND = ("fund-contributions", "--set=simulation.paths=200", "--set=years.last=2033")


def group_of(work, *names):
    root = work.folder / "pensionflow-data"
    return Group(runs.read(root, [run.run_id for run in stored_run.read(root, *names)]))


def sheet(work, name, *references):
    assert work.command("export", *references, "--out", "book.xlsx").status == 0
    header, *rows = openpyxl.load_workbook(work.folder / "book.xlsx")[name].values
    return [dict(zip(header, row, strict=True)) for row in rows]


def test_example_c_has_a_tornado_a_table_and_a_sheet(work):
    shifts = "{salary_growth: +0.1%, ias19.discount_rate: [-0.5%, +0.5%]}"
    work.run(DATA / "contract/ias19.yaml", f"--set=sensitivities={shifts}")
    group = group_of(work, "ias19")
    [figure] = tornado(group, group.runs[0])
    bars = [(row["lane"], row["text"]) for row in figure.data["rows"]]
    assert bars[:2] == [(0, "−2,182 at +0.5 pt"), (0, "+2,415 at −0.5 pt")]
    assert "+2,415 at −0.5 pt" in figure.svg(850)
    cells = [row.cells[0] for row in sensitivities.table(group, group.runs[0]).rows]
    assert (cells[0], cells[-2]) == ("23,748", "26,163 (+2,415)")
    rows = [row for row in sheet(work, "Sensitivities", "ias19") if row["metric"] == "obligation"]
    values = [row["With the shift"] for row in rows[:2]]
    assert values == pytest.approx([26_163.36, 21_566.08], abs=0.005)


def test_a_difference_within_two_errors_is_marked_in_the_report_and_the_workbook(work):
    work.run(*FUND, "--set=name=a", "--set=sensitivities={expected_return: [+0.04%, +2%]}")
    work.run(*FUND, "--set=name=b", "--set=simulation.seed=2")
    assert work.command("report", "a", "b", "--out", "report.html").status == 0
    page = (work.folder / "report.html").read_text("utf-8")
    assert "pt* (s.e. " in page
    assert sensitivities.noise_note() in page
    for name in ("Differences", "Sensitivities"):
        rows = [row for row in sheet(work, name, "a", "b") if row["Standard error"]]
        marks = [row["Within two standard errors"] == "yes" for row in rows]
        assert marks == [abs(row["Difference"]) < 2 * row["Standard error"] for row in rows]
        assert any(marks)
