"""Comparing, explaining, querying and charting from Python."""

from datetime import timedelta

import polars as pl
import pytest

import pensionflow

pytestmark = pytest.mark.filterwarnings("ignore::pensionflow.RunWarning")
FIGURE = {"metric": "coverage_ratio", "year": 2030}
OPTIONS = ["--metric", "coverage_ratio", "--year", 2030]


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    """A grid of three runs, in a warehouse that is not the usual one."""
    returns = {"expected_return": ["2%", "3%", "4%"]}
    grid = {"name": "grid", "extends": "fund-contributions", "vary": returns}
    warehouse = tmp_path_factory.mktemp("warehouse")
    return pensionflow.run_all(grid, set={"simulation.paths": 200}, warehouse=warehouse)


def test_a_run_has_its_own_rows_of_the_views(runs):
    run = pensionflow.load(runs[1].scenario, warehouse=runs[1].warehouse)
    assert run == runs[1]
    for table, view in ((run.results, "results"), (run.headlines, "headlines")):
        assert table.columns == [
            *("metric", "segment", "year", "statistic", "value", "std_error", "unit")
        ]
        query = f"SELECT {', '.join(table.columns)} FROM {view} WHERE run_id = '{run.run_id}'"
        assert set(table.rows()) == set(pensionflow.sql(query, warehouse=run.warehouse).rows())
    assert run.notes.columns == ["kind", "code", "subject", "text", "arguments"]
    assert "assumed" in run.notes["code"]
    assert run.details == {}


def test_compare_and_explain_give_the_rows_of_the_commands(work, runs):
    a, b, _ = runs
    named = [a.run_id, b.run_id, *OPTIONS, "--warehouse", a.warehouse]
    compared, parts = pensionflow.compare(a, b, **FIGURE), pensionflow.explain(a, b, **FIGURE)
    assert compared.to_dicts() == work.json("compare", *named)
    assert parts.to_dicts() == work.json("explain", *named)
    difference = compared.filter(statistic="mean")["difference"].item()
    assert parts["effect"].sum() == pytest.approx(difference)
    assert pensionflow.explain(a, a, **FIGURE).schema == parts.schema


def test_a_change_from_one_year_to_another_sums_to_the_difference(runs):
    a, b, _ = runs
    parts = pensionflow.explain(a, b, **FIGURE, to_year=2031, order="accounting")
    before = a.results.filter(**FIGURE, statistic="mean")["value"].item()
    after = b.results.filter(**FIGURE | {"year": 2031}, statistic="mean")["value"].item()
    assert parts["effect"].sum() == pytest.approx(after - before)
    assert "time" in parts["kind"]


def test_a_label_names_its_run_though_a_newer_one_has_landed(work):
    first = pensionflow.run("fund-transfers")
    assert work.command("label", first.run_id, "board").status == 0
    second = pensionflow.run("fund-transfers")
    assert [pensionflow.load(f"fund-transfers{at}") for at in ("@board", "")] == [first, second]


def test_more_runs_get_a_column_each(runs):
    by_name = pensionflow.compare("grid", warehouse=runs[0].warehouse, **FIGURE)
    assert by_name.columns[-3:] == [run.scenario for run in runs]
    assert by_name.equals(pensionflow.compare(*runs, **FIGURE))


def test_a_query_keeps_its_types_even_without_rows(runs):
    def sql(query):
        return pensionflow.sql(query, warehouse=runs[0].warehouse)

    assert sql("SELECT year, value FROM results WHERE false").dtypes == [pl.Int64, pl.Float64]
    assert sql("FROM runs")["scenario"].sort().to_list() == [run.scenario for run in runs]
    assert sql("CREATE TABLE t AS SELECT 1 AS a; SELECT a, a + 1 AS a FROM t").rows() == [(1, 2)]
    assert sql("SELECT sum(year) > 0, sum(2) FROM results WHERE year = 0").rows() == [(None, None)]
    assert sql("SELECT INTERVAL 90 MINUTE").item() == timedelta(minutes=90)
    assert sql("SET threads = 1").is_empty()
    for query in ("", "FROM nowhere", "SELECT metric::INT FROM results"):
        with pytest.raises(pensionflow.InputError):
            sql(query)


def test_a_chart_is_a_picture_in_the_language_asked_for(runs):
    chart = pensionflow.chart(*runs, metric="coverage_ratio")
    assert chart._repr_png_().startswith(b"\x89PNG")
    assert chart.title == "Coverage ratio"
    # Whatever its words, a French axis of small rates has decimal commas.
    english, french = (
        pensionflow.chart(runs[0], metric="credited_rate", language=each) for each in ("en", "fr")
    )
    assert french.png != english.png


@pytest.mark.parametrize(
    ("call", "told"),
    [
        (lambda a, b: pensionflow.load("nobody", warehouse=a.warehouse), "no run or scenario"),
        (lambda a, b: pensionflow.compare(a), "two runs or more"),
        (lambda a, b: pensionflow.compare([a, b]), "an argument of its own"),
        (lambda a, b: pensionflow.compare(a, b, a), "name each run once"),
        (lambda a, b: pensionflow.compare(a, b, warehouse="other"), "several warehouses"),
        (lambda a, b: pensionflow.compare(a, b, metric="coverage"), "did you mean"),
        (lambda a, b: pensionflow.compare(a, b, year="next"), "year"),
        (lambda a, b: pensionflow.explain(a, b, metric="coverage_ratio", year=1), "results for"),
        (lambda a, b: pensionflow.explain(a, b, **FIGURE, order="mine"), "shapley, accounting"),
        (lambda a, b: pensionflow.chart(), "one run or more"),
        (lambda a, b: pensionflow.chart(a, language="it"), "en, fr, de, nl"),
        (lambda a, b: pensionflow.chart(a, segment="women"), "metric: missing"),
        (lambda a, b: pensionflow.chart(a, metric="coverage_ration"), "did you mean"),
        (lambda a, b: pensionflow.chart(a, metric="coverage_ratio", statistic="p7"), "statistic"),
    ],
)
def test_a_bad_question_raises_the_one_exception(work, runs, call, told):
    with pytest.raises(pensionflow.InputError, match=told):
        call(*runs[:2])


def test_runs_of_two_models_share_no_chart(work):
    runs = pensionflow.run_all("fund-transfers", "belgian-legal-rate")
    with pytest.raises(pensionflow.InputError, match="needs a chart of its own"):
        pensionflow.chart(*runs)
