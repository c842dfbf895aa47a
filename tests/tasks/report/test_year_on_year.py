"""The waterfall in the report and in the workbook, which two successive valuations bring."""

import re

import openpyxl
import pytest

from schemas.errors import InputError
from tasks.report import runs, year_on_year
from tasks.report.charts.waterfall import waterfall
from tasks.report.groups import grouped
from tests.swiss_people import fund

TITLE = "from one valuation to the next"


@pytest.fixture
def two_years(work):
    scenario = fund(work)
    work.run(scenario, "--set=name=a")
    work.run(scenario, "--set=name=b", "--set=year=2027", "--set=fund.technical_rate=1.5%")
    return work


def report(work, *references):
    assert work.command("report", *references, "--out", "r.html").status == 0
    return re.sub(r"<[^>]+>", " ", (work.folder / "r.html").read_text("utf-8"))


def test_the_bars_lead_from_one_figure_to_the_next(two_years):
    warehouse = two_years.folder / "pensionflow-data"
    ids = [run["run_id"] for run in two_years.json("runs")]
    [group] = grouped(runs.read(warehouse, ids))
    [change] = year_on_year.changes(warehouse, group, group.runs)
    figure = waterfall(group, change, list(change.explained)[-1])
    bars, (first, last) = figure.data["rows"], figure.data["ends"]
    assert (change.before.scenario, bars[-1]["line"][3:]) == ("a", "Technical rate")
    # A bar that is left out is under 0.005 point.
    assert [bar["start"] for bar in bars] + [last["right"]] == pytest.approx(
        [first["right"]] + [bar["end"] for bar in bars], abs=0.01
    )
    figure.chart.to_dict(validate=True)


def test_a_report_shows_it_in_either_order_and_only_for_two_years(two_years):
    text = report(two_years, "b", "a")
    assert all(words in text for words in (TITLE, "Financial assumptions", "Head counts"))
    assert TITLE not in report(two_years, "b")


def test_the_workbook_has_every_line(two_years):
    assert two_years.command("export", "a", "b", "--no-details", "--out", "r.xlsx").status == 0
    header, *rows = openpyxl.load_workbook(two_years.folder / "r.xlsx")["Waterfall"].values
    lines = [dict(zip(header, row, strict=True)) for row in rows]
    first, *parts, last = (line for line in lines if line["metric"] == "liabilities")
    printed = two_years.json(
        "explain", "a", "b", "--metric=liabilities", "--year=2026", "--to-year=2027"
    )
    assert [(p["cause"], p["Effect"]) for p in parts] == [
        (p["cause"], pytest.approx(p["effect"])) for p in printed
    ]
    total = first["Running total"] + sum(part["Effect"] for part in parts)
    assert total == pytest.approx(last["Running total"])


def test_runs_that_cannot_be_computed_again_still_get_a_report(two_years, monkeypatch):
    def refuse(*_, **__):
        raise InputError("the member rows are gone")

    monkeypatch.setattr(year_on_year, "explain", refuse)
    assert "cannot be split" in report(two_years, "a", "b")


def test_two_weighings_at_their_own_prices_get_a_waterfall(work):
    scheme = ("points-pay-as-you-go", "--set=projection.until=2030")
    work.run(*scheme, "--set=name=a")
    work.run(*scheme, "--set=name=b", "--set=year=2028", "--set=scheme.purchase_price=20.4")
    assert "Revaluation of the point" in report(work, "a", "b")
