"""A warehouse that the first release wrote. Every release must open it, so it is never remade."""

import errno
import shutil
from pathlib import Path

import duckdb
import polars as pl
import pytest
from markupsafe import Markup

from tasks.analysis.replay import scenario_of
from warehouse import disk, stored_run

RATES = """SELECT year, value FROM latest_results WHERE scenario = 'my-legal-rate'
    AND metric = 'legal_rate' AND year IN (2024, 2025) ORDER BY 1"""
# The FSMA's.
PUBLISHED = [(2024, 0.0175), (2025, 0.025)]


@pytest.fixture
def root(work):
    shutil.unpack_archive(Path(__file__).with_name("format-1.zip"), "pensionflow-data")
    return work.folder / "pensionflow-data"


def test_it_verifies_answers_in_every_view_and_takes_a_new_run(work, root):
    assert work.json("verify") == []
    with duckdb.connect(root / "warehouse.duckdb", read_only=True) as analyst:
        assert analyst.sql(RATES).fetchall() == PUBLISHED
        views = [name for (name,) in analyst.sql("SELECT view_name FROM duckdb_views").fetchall()]
        filled = {name for name in views if analyst.sql(f"FROM {name} LIMIT 1").fetchall()}
        run_ids = [run_id for (run_id,) in analyst.sql("SELECT run_id FROM runs").fetchall()]
    assert filled >= {"run_inputs", "population_by_age", "avs_by_cohort", "guarantee_by_member"}
    models = {scenario_of(run).model for run in stored_run.read(root, *run_ids)}
    assert (
        " ".join(sorted(models)) == "avs demography guarantee legal_rate points recovery transfers"
    )
    work.run("belgian-legal-rate")
    assert work.sql(
        """SELECT count(*), max(abs(difference)) FROM compare('my-legal-rate', 'belgian-legal-rate')
        WHERE metric = 'legal_rate' AND year <= 2027"""
    ) == [(12, 0)]


def test_it_holds_no_path_of_the_machine_that_made_it(root):
    paths = set()
    for name in ("run", "parameters", "inputs"):
        text = pl.read_parquet(root / f"runs/*/{name}.parquet").write_ndjson()
        paths |= set(pl.Series([text]).str.extract_all(r'[" ]/\w+/')[0].str.slice(1))
    assert paths - {"/shipped/"} == {"/study/"}


@pytest.mark.parametrize("writable", [True, False])
def test_tables_and_columns_of_a_later_release_bind(work, root, monkeypatch, writable):
    """Played by taking them from the old warehouse."""
    for file in root.glob("runs/*/run.parquet"):
        pl.read_parquet(file.read_bytes()).drop("seed").write_parquet(file)
    for file in [*root.glob("runs/*/population_by_age.parquet"), root / "runs/_empty/views.sha256"]:
        file.unlink()

    def refuse(*_):
        raise OSError(errno.EROFS, "Read-only file system")

    if not writable:
        monkeypatch.setattr(disk, "write", refuse)
    assert work.sql("SELECT DISTINCT seed FROM runs") == [(None,)]
    assert work.sql("FROM population_by_age") == []
    assert work.sql(RATES) == PUBLISHED
    assert (root / "warehouse.duckdb").exists() == writable


def test_every_run_is_rerun_and_reported_with_its_warnings_as_notes(work, root):
    warnings = dict(work.sql("SELECT run_id, warnings FROM runs"))
    for run_id in warnings:
        reply = work.command("rerun", run_id)
        assert reply.status == 0, reply.out + reply.err
    query = "SELECT run_id, list(text ORDER BY position) FROM run_notes GROUP BY run_id"
    assert dict(work.sql(query)) == {run_id: texts for run_id, texts in warnings.items() if texts}
    assert work.sql("SELECT DISTINCT code FROM run_notes") == [(None,)]
    assert work.command("report", *warnings, "--out", "old.html").status == 0
    shown = Markup((work.folder / "old.html").read_text("utf-8")).striptags().replace("`", "")
    assert all(run_id in shown for run_id in warnings)
    assert all(text.replace("`", "") in shown for texts in warnings.values() for text in texts)
    assert "Age pyramid" in shown


def test_its_metrics_get_their_types(work, root):
    query = """SELECT DISTINCT metric, year_meaning, currency, price_level, is_probability
        FROM run_metrics
        WHERE metric IN ('fund', 'funding_level', 'rights_paid', 'solved_value') ORDER BY 1"""
    [(prices,)] = work.sql("SELECT value FROM run_parameters WHERE key = 'prices'")
    assert work.sql(query) == [
        ("fund", "december_31", "CHF", prices, False),
        ("funding_level", "january_1", None, None, False),
        ("rights_paid", "birth_year", None, None, False),
        ("solved_value", "calendar_year", None, None, False),
    ]
    assert work.sql("FROM results ANTI JOIN run_metrics USING (run_id, metric, unit)") == []
