"""The built-in scenarios against the ages that OFS published for its scenarios of 2025.

Only OFS's totals enter the model. The tolerances are the accuracy that the manual states.
"""

import polars as pl
import pytest

from tests.support import DATA, compute, series


@pytest.mark.parametrize("scenario", ["A-00-2025", "B-00-2025", "C-00-2025"])
def test_age_shares_and_the_old_age_ratio_through_2035(scenario):
    results = compute(
        "switzerland", "vary=null", f"population.scenario={scenario}", "years.last=2035"
    )
    shares, ratios = (
        pl.read_csv(DATA / f"published/ofs-scenario-{name}.csv").filter(scenario=scenario)
        for name in ("age-shares", "old-age-ratio")
    )
    for _, year, young, old, _ in shares.rows():
        persons = results.details["population_by_age"].filter(year=year)
        ours = [
            100 * persons.filter(ages)["population"].sum() / persons["population"].sum()
            for ages in (pl.col("age") < 15, pl.col("age") >= 65)
        ]
        assert ours == pytest.approx([young, old], abs=0.15), year
    ours = [100 * series(results, "old_age_ratio")[year] for year in ratios["year"]]
    assert ours == pytest.approx(ratios["aged_65_plus_per_100_aged_20_64"].to_list(), abs=0.35)
