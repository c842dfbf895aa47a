import re
import subprocess

import duckdb
import pytest

from tests.support import BIN, FEW_PATHS
from warehouse import views

RATE = "belgian-legal-rate"


def client(folder):
    return duckdb.connect(folder / "warehouse.duckdb", read_only=True)


@pytest.fixture
def root(work):
    work.run(RATE)
    return work.folder / "pensionflow-data"


def test_the_views_have_their_promised_columns_and_all_have_comments(root):
    with client(root) as analyst:
        columns = analyst.sql(
            "SELECT table_name, column_name, comment FROM duckdb_columns() WHERE NOT internal"
        ).fetchall()
        views = dict(analyst.sql("SELECT view_name, comment FROM duckdb_views").fetchall())
        assert analyst.sql("SELECT count(*) FROM population_by_age").fetchall() == [(0,)]
    assert {"runs", "run_parameters", "run_inputs", "latest_results", "metrics"} < set(views)
    assert all(views.values())
    assert {view for view, _, _ in columns} == set(views)
    assert [column for *column, comment in columns if not comment] == []
    assert " ".join(name for view, name, _ in columns if view == "results") == (
        "run_id scenario model metric segment year statistic value std_error unit"
    )


def test_a_connected_client_blocks_nothing_and_sees_new_runs(root):
    with client(root) as analyst:
        command = [BIN / "pensionflow", "run", "switzerland", "--direct"]
        subprocess.run(command, check=True, capture_output=True)
        assert analyst.sql("SELECT count(*) FROM runs").fetchall() == [(4,)]
        assert analyst.sql("SELECT count(*) FROM population_by_age").fetchall() == [
            (3 * 128 * 200,)
        ]


def test_latest_results_and_compare_take_the_newest_run(work, root):
    [(first,)] = work.sql("SELECT run_id FROM runs")
    work.run(RATE, "--set", "legal_rate.fixed=3%", "--set", "years.last=2028")
    assert work.sql("SELECT DISTINCT value FROM latest_results WHERE metric = 'legal_rate'") == [
        (0.03,)
    ]
    rows = work.sql(
        f"FROM compare('{first}', '{RATE}') WHERE metric = 'legal_rate' AND year > 2026"
    )
    assert rows[0][:8] == pytest.approx(
        ("legal_rate", "all", 2027, "value", 0.025, 0.03, 0.005, 0.2)
    )
    assert rows[1][:8] == ("legal_rate", "all", 2028, "value", None, 0.03, None, None)
    # Deterministic runs have no error, and so no mark of noise.
    assert [row[8:10] for row in rows[:2]] == [(None, None), (None, None)]
    assert [row[10:] for row in rows[:2]] == [("fraction", "fraction"), (None, "fraction")]
    assert "no run or scenario nope" in work.command("sql", f"FROM compare('nope', '{RATE}')").err


def test_any_number_of_runs_and_what_differs_between_them(work, root):
    [(first,)] = work.sql("SELECT run_id FROM runs")
    work.run(RATE, "--set", "legal_rate.fixed=3%", "--set", "years.last=2028")
    work.write("flat.csv", "month,yield\n2020-01,1%\n")
    overrides = ("name=flat", "legal_rate={fixed: 2%, yields: flat.csv}")
    work.run(RATE, *(f"--set={override}" for override in overrides))
    runs = [RATE, "flat", first, "flat"]
    with client(root) as analyst:
        query = "SELECT year, by_run FROM side_by_side(?) WHERE metric = 'legal_rate'"
        figures = dict(analyst.execute(query, [runs]).fetchall())
        differing = analyst.execute("FROM parameter_diff(?)", [runs]).fetchall()
        macros = "SELECT function_name, comment FROM duckdb_functions() WHERE NOT internal"
        assert all(dict(analyst.sql(macros).fetchall()).values())
        for macro in ("side_by_side", "parameter_diff"):
            with pytest.raises(duckdb.Error, match="no run or scenario nope"):
                analyst.sql(f"FROM {macro}(['flat', 'nope'])").fetchall()
    assert (figures[2027], figures[2028]) == ([0.03, 0.02, 0.025, 0.02], [0.03, None, None, None])
    assert [(kind, key) for kind, key, _ in differing] == [
        *(("parameter", key) for key in ("legal_rate.fixed", "legal_rate.yields", "years.last")),
        ("input", "legal_rate.yields"),
    ]
    assert differing[0][2] == ["0.03", "0.02", None, "0.02"]


def test_each_result_has_its_metric_explained(work, root):
    work.run("guarantee-zero-floor", "--set", FEW_PATHS)
    assert work.sql("SELECT count(*) FROM results ANTI JOIN metrics USING (model, metric)") == [
        (0,)
    ]
    errors = work.sql("SELECT DISTINCT model, std_error IS NULL FROM results ORDER BY 1")
    assert errors == [("guarantee", False), ("legal_rate", True)]


def test_a_moved_warehouse_is_mended_and_keeps_an_analysts_own_view(work, root):
    with duckdb.connect(root / "warehouse.duckdb") as analyst:
        analyst.execute("CREATE VIEW mine AS SELECT count(*) FROM runs")
    moved = root.rename(work.folder / "year=2026 [l'été]*")
    assert len(work.json("runs", "--warehouse", moved)) == 1
    with client(moved) as analyst:
        assert analyst.sql("FROM mine").fetchall() == [(1,)]
        assert analyst.sql("SELECT min(year) FROM results").fetchall() == [(2016,)]


def test_a_damaged_run_is_named(work, root):
    [file] = root.glob("runs/2*/results.parquet")
    file.write_bytes(b"")
    reply = work.command("runs", "--warehouse", root / "warehouse.duckdb")
    assert reply.status == 2
    assert str(file) in reply.err


def test_older_clients_can_open_the_file(root):
    with client(root) as analyst:
        [(tags,)] = analyst.sql("SELECT tags FROM duckdb_databases() WHERE NOT internal").fetchall()
    assert tags["storage_version"].startswith("v1.2.0")


def test_no_definition_calls_if_which_clients_of_duckdb_1_2_cannot_read_back():
    scripts = {file.name: file.read_text("utf-8") for file in views._SQL.glob("*.sql")}
    assert scripts
    assert [name for name, text in scripts.items() if re.search(r"(?i)\bif\(", text)] == []
