"""Years that follow the data."""

import pytest

from tests.publishers import olo
from tests.support import checked, noted, refusal, scenarios, stocks_csv

RATE = "belgian-legal-rate"


def yields(work, until):
    rows = (f"{month},{value}" for month, value in olo(until, 4.4).items())
    file = work.write("yields.csv", "\n".join(["month,yield_pct", *rows]))
    return f"legal_rate.yields={file}"


@pytest.mark.parametrize(
    ("until", "reading", "year"),
    [
        # Article 24 § 3: a year's rate rests on the 24 months before 1 June of the year before.
        ("2027-04", "june", 2027),
        ("2027-05", "june", 2028),
        ("2027-12", "june", 2028),
        ("2028-01", "june", 2028),
        ("2027-11", "january", 2027),
        ("2027-12", "january", 2028),
    ],
)
def test_latest_is_the_last_year_whose_rate_the_yields_fix(work, until, reading, year):
    stated = (RATE, yields(work, until), f"legal_rate.average_until={reading}")
    run = checked(*stated, "years.last=latest")
    assert run.scenario.resolved()["years"]["last"] == year
    assert noted(run, "year_follows_data")[0].arguments["year"] == year
    assert "no yield for" in refusal(checked, *stated, f"years.last={year + 1}")


def test_years_can_be_added_and_a_grid_follows_each_of_its_files(work):
    work.write("old.csv", stocks_csv([2022]))
    work.write("new.csv", stocks_csv([2023, 2024]))
    text = "model: demography\nyears: {first: latest-1, last: latest + 10}\ndescription: latest\n"
    grid = scenarios(
        work.write("a.yaml", f"{text}vary: {{population.observed: [old.csv, new.csv]}}")
    )
    assert [(each.years.first, each.years.last) for each in grid] == [(2021, 2032), (2023, 2034)]
    assert grid[0].description == "latest"
    assert grid[1].written.point.position == 2


def test_the_settings_of_the_file_count(work):
    work.write("own.csv", stocks_csv([2022]).replace("year,", "when,"))
    stated = ("population.observed=own.csv", "files={population.observed: {columns: {year: when}}}")
    file = work.write("a.yaml", "model: demography\nyears: {first: 2020, last: latest}")
    [scenario] = scenarios(file, *stated)
    assert scenario.years.last == 2022


@pytest.mark.parametrize("scenario", ["switzerland", "fund-no-measures"])
def test_latest_is_refused_where_there_is_nothing_to_follow(scenario):
    message = refusal(scenarios, scenario, "years.last=latest")
    assert "years.last: found latest; this scenario has no data for it to follow" in message
