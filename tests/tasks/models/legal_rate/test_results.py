from datetime import date, timedelta

import polars as pl
import pytest

from tasks.ingest.publishers.yield_tables import OLO_YIELDS
from tasks.ingest.reading import is_reading
from tests.support import DATA, checked, compute, noted, refusal, series

SHIPPED = "belgian-legal-rate"
OLO = pl.read_csv(OLO_YIELDS.path, comment_prefix="#")


def yields_file(work, table):
    return f"legal_rate.yields={work.write('yields.csv', table.write_csv())}"


def daily(last=date(2026, 5, 31)):
    days = (date(2013, 1, 1) + timedelta(n) for n in range((last - date(2013, 1, 1)).days + 1))
    table = pl.DataFrame({"date": [day for day in days if day.weekday() < 5]})
    return table.join(OLO, left_on=pl.col("date").dt.strftime("%Y-%m"), right_on="month").drop(
        "month"
    )


@pytest.mark.parametrize("reading", ["previous_result", "rate_in_force"])
def test_all_twelve_fsma_rates_come_out_of_the_olo_series(reading):
    published = pl.read_csv(DATA / "published/fsma-article-24-rates.csv")
    results = compute(DATA / "contract/legal-rate.yaml", f"legal_rate.change_test={reading}")
    assert len(published) == 12
    assert series(results, "legal_rate") == {row[0]: row[1] / 100 for row in published.rows()}
    assert all(map(is_reading, results.notes))


def test_unrounded_results():
    """The National Bank's 0.526% for 2018 is from daily yields, hence a basis point of room."""
    unrounded = series(compute(SHIPPED), "unrounded_rate")
    assert unrounded[2018] == pytest.approx(0.00526, abs=1e-4)
    assert unrounded[2018] == pytest.approx(0.00534, abs=5e-6)
    expected = [0.012787, 0.024204, 0.025801, 0.026856]  # Recomputed independently, to 6 decimals.
    assert [unrounded[year] for year in range(2024, 2028)] == pytest.approx(expected, abs=5e-7)


def test_before_2016_employer_and_member_have_their_own_rates():
    results = compute(SHIPPED, "years={first: 2015, last: 2016}")
    assert series(results, "legal_rate", "employer") == {2015: 0.0325}
    assert series(results, "legal_rate", "member") == {2015: 0.0375}
    assert series(results, "legal_rate") == {2016: 0.0175}


def test_the_clause_remembers_the_years_before_the_first():
    """Alone, the 2.6856% of 2027 would round to 2.75%."""
    assert series(compute(SHIPPED, "years.first=2027"), "legal_rate") == {2027: 0.025}


def test_a_result_that_differs_from_the_published_rate_gets_a_note():
    results = compute(SHIPPED, "legal_rate.floor={2024: 1%}")
    assert [series(results, "legal_rate")[year] for year in (2023, 2024)] == [0.0175, 0.0125]
    [found] = results.notes
    assert found.code == "rate_differs_from_published"
    assert found.arguments == {"year": 2024, "rate": 0.0125, "published": 0.0175}
    held = noted(compute(SHIPPED, "legal_rate.floor={2018: 0%}"), "clause_holds_rate")[0].arguments
    assert (held["year"], held["rate"]) == (2018, 0.0175)
    kept = compute(SHIPPED, "legal_rate.floor={2024: 1%}", "legal_rate.use_published=true")
    assert series(kept, "legal_rate")[2024] == 0.0175
    assert noted(kept, "formula_differs_from_published")[0].arguments["formula"] == 0.0125
    assert noted(kept, "published_rate_unofficial")[0].arguments == {"year": 2027}


def test_a_result_within_a_basis_point_of_a_change_gets_a_note():
    found = noted(compute(SHIPPED, "legal_rate.share={2025: 83.5%}"), "result_near_a_change")[0]
    expected = {"year": 2025, "result": 0.023777, "lower": 0.0225, "higher": 0.025}
    assert found.arguments == pytest.approx(expected, abs=5e-7)


def test_a_fixed_rate_needs_no_yields():
    results = compute(SHIPPED, "years.last=2030", "legal_rate.fixed={2028: 3%}")
    assert [series(results, "legal_rate")[year] for year in (2027, 2030)] == [0.025, 0.03]
    assert noted(results, "no_unrounded_rate")[0].arguments == {"years": "2028-2030"}


def test_new_yields_give_a_new_year_and_say_that_the_law_is_not_verified(work):
    months = [f"{2026 + (9 + n) // 12}-{(9 + n) % 12 + 1:02}" for n in range(8)]
    longer = pl.concat([OLO, pl.DataFrame({"month": months, "yield_pct": 4.0})])
    results = compute(SHIPPED, "years.last=2028", yields_file(work, longer))
    assert series(results, "unrounded_rate")[2028] == pytest.approx(
        0.85 * longer["yield_pct"].tail(24).mean() / 100
    )
    assert series(results, "legal_rate")[2028] == 0.03
    assert noted(results, "law_not_verified")[0].arguments["year"] == 2027


def test_daily_yields_give_what_their_monthly_means_give(work):
    results = compute(SHIPPED, yields_file(work, daily()))
    assert series(results, "unrounded_rate") == pytest.approx(
        series(compute(SHIPPED), "unrounded_rate")
    )


def test_a_month_that_is_not_over_does_not_count(work):
    found = refusal(compute, SHIPPED, yields_file(work, daily(last=date(2026, 5, 22))))
    assert "no full month of daily yields for 2026-05, which the rate of 2027 needs" in found


def test_a_short_series_starts_from_the_published_rate(work):
    short = yields_file(work, OLO.filter(pl.col("month") >= "2021-01"))
    results = compute(SHIPPED, short, "years.first=2025")
    assert series(results, "legal_rate") == {2025: 0.025, 2026: 0.025, 2027: 0.025}
    assert noted(results, "published_rates_stand_in")[0].arguments == {"years": "2016-2024"}
    assert "2020-06 to 2020-12" in refusal(compute, SHIPPED, short, "years.first=2024")


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("years.last=2028", "no yield for 2026-10 to 2027-05, which the rate of 2028 needs"),
        ("years.first=2003", "article 24 applies from 2004"),
        ("legal_rate.floor=4%", "the floor (4.00%) is above the cap (3.75%)"),
    ],
)
def test_impossible_scenarios(override, message):
    assert message in refusal(compute, SHIPPED, override)


def test_the_forecast_starts_from_the_real_months():
    """June 2025 to May 2027: 16 real months, 3 at the last yield, and 5 simulated."""
    results = compute("belgian-legal-rate-forecast", "simulation.paths=1000", "years.first=2026")
    yields = checked("belgian-legal-rate").inputs["legal_rate.yields"].table["yield"]
    assert series(results, "legal_rate") == {2026: 0.025}
    assert series(results, "legal_rate", statistic="mean")[2027] == 0.025
    assert series(results, "unrounded_rate", statistic="mean")[2028] == pytest.approx(
        0.85 * (yields.tail(16).sum() + 8 * 0.0412) / 24, abs=2e-4
    )
    assert results.table.filter(pl.col("year") > 2027)["year"].n_unique() == 10
