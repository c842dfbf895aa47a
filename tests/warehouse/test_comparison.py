"""The error of a difference in `compare` and its macro, and a value beside a mean."""

import math

import duckdb
import numpy as np
import polars as pl
import pytest

from schemas.metrics import Headline
from schemas.noise import error_of_difference
from tasks.analysis.lookup import figures_of
from tests.support import compute
from warehouse import history, stored_run

SMALL = ("--set=simulation.paths=1000", "--set=years.last=2033")
COVERED = "metric = 'coverage_probability' AND year = 2033"


def land(work, name, *overrides):
    work.run("fund-contributions", *SMALL, f"--set=name={name}", *(f"--set={o}" for o in overrides))


def test_the_macro_and_python_agree_on_every_figure(work):
    land(work, "a")
    land(work, "b", "expected_return=3.6%", "simulation.paths=1500")
    land(work, "c", "simulation.seed=2")
    runs = stored_run.read(work.folder / "pensionflow-data", "a", "b", "c")
    for other in runs[1:]:
        query = "SELECT metric, year, statistic, segment, std_error FROM compare('a', '{}')"
        rows = work.sql(query.format(other.name) + " WHERE difference IS NOT NULL")
        keys = [Headline(*row[:4]) for row in rows]
        a, b = (figures_of(run.table("results"), keys) for run in (runs[0], other))
        seed = other.resolved["simulation"]["seed"]
        expected = [error_of_difference(a[key].noise(1), b[key].noise(seed)) for key in keys]
        assert len(keys) > 500
        found, expected = np.array([[row[4] for row in rows], expected], float)
        np.testing.assert_allclose(found, expected, rtol=1e-6, atol=1e-12)
    assert work.sql("SELECT max(std_error) FROM compare('a', 'a')") == [(0,)]


def test_shared_draws_give_the_error_of_the_paths_that_change(work):
    land(work, "a")
    land(work, "b", "expected_return=4%")
    [(gain, error, is_noise)] = work.sql(
        f"SELECT difference, std_error, within_noise FROM compare('a', 'b') WHERE {COVERED}"
    )
    # A higher return uncovers next to no path, so the gain is a binomial share of its own.
    assert error == pytest.approx(math.sqrt(gain * (1 - gain) / 1000), rel=0.25)
    assert is_noise is False


def test_a_difference_within_two_errors_is_marked_in_every_format(work):
    land(work, "a")
    land(work, "b", "simulation.seed=2")
    figure = ("compare", "a", "b", "--metric=coverage_probability", "--year=2033")
    [row] = work.json(*figure)
    assert list(row)[5:] == [
        *("value_a", "value_b", "difference", "relative", "std_error", "within_noise")
    ]
    assert abs(row["difference"]) < 2 * row["std_error"]
    assert row["within_noise"] is True
    assert f"{row['std_error'] * 100:.2f} pt  within noise" in work.command(*figure).out


def test_a_value_stands_beside_a_mean(work):
    land(work, "simulated")
    land(work, "expected", "simulation=null", "volatility=null")
    ratio = "metric = 'coverage_ratio' AND year = 2033"
    query = f"SELECT value, std_error FROM results WHERE {ratio} AND statistic IN ('mean', 'value')"
    (mean, error), (value, _) = work.sql(f"{query} ORDER BY statistic")
    assert work.sql(
        "SELECT statistic, value_a, value_b, std_error FROM compare('expected', 'simulated') "
        f"WHERE {ratio} AND value_a IS NOT NULL"
    ) == [("mean", value, mean, error), ("value", value, None, None)]
    lines = work.command("compare", "expected", "simulated").out.splitlines()
    [line] = [each for each in lines if each.startswith("2033") and f"{value:.2%}" in each]
    assert line.split()[1:5] == ["coverage_ratio", "mean", f"{value:.2%}", f"{mean:.2%}"]


def test_a_run_without_batches_gives_no_error(work):
    land(work, "old")
    [file] = work.folder.glob("pensionflow-data/runs/2*/results.parquet")
    pl.read_parquet(file.read_bytes()).drop("batch_errors").write_parquet(file)
    land(work, "new", "expected_return=4%")
    query = "SELECT count(difference) > 500, count(std_error) FROM compare('old', 'new')"
    assert work.sql(query) == [(True, 0)]


def test_over_100_seeds_a_funds_stated_errors_are_the_spread_of_its_differences():
    rows = [
        Headline("coverage_ratio", 2029, statistic)
        for statistic in ("mean", "p5", "prob_below_90%")
    ]
    found = []
    for seed in range(100):
        small = ("simulation.paths=1000", "years.last=2029", f"simulation.seed={seed}")
        a, b = (
            figures_of(compute(plan, *small).table, rows)
            for plan in ("fund-no-measures", "fund-contributions")
        )
        found.append(
            [
                (b[r].value - a[r].value, error_of_difference(a[r].noise(1), b[r].noise(1)))
                for r in rows
            ]
        )
    differences, errors = np.transpose(found, (2, 0, 1))
    assert errors.mean(0) / differences.std(0, ddof=1) == pytest.approx(1, rel=0.25)


def test_the_refresh_and_an_exported_database_have_the_macros_errors(work):
    land(work, "a")
    land(work, "b", "expected_return=4%")
    query = f"SELECT std_error FROM compare('a', 'b') WHERE {COVERED}"
    [(error,)] = work.sql(query)
    root = work.folder / "pensionflow-data"
    changes = history.changes(root, *(run.run_id for run in stored_run.read(root, "a", "b")))
    [change] = [c for c in changes.figures if (c.metric, c.year) == ("coverage_probability", 2033)]
    assert change.std_error == pytest.approx(error)
    assert work.command("export", "a", "b", "--out", "copy.duckdb").status == 0
    with duckdb.connect(work.folder / "copy.duckdb", read_only=True) as copy:
        assert copy.execute(query).fetchall() == [(error,)]
