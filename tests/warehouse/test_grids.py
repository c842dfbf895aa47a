"""A grid's name means its newest run, and not every point that ever landed under it."""

import time

import duckdb
import pytest

from tests.warehouse.first_release import as_first_release

GRID = """
name: grid
model: points
year: 2027
scheme: {{purchase_price: 20, service_value: 1, reserves: {reserves}, expenses: 0%, interest: 1%}}
valuation:
  {{points_bought: 100, points_in_payment: 2000, new_liabilities: 1500, past_liabilities: 60000}}
vary:
  scheme.interest: [{rates}]
"""
VALUE = "actuarial_service_value"


def write(work, rates, reserves=50_000):
    return work.write("scenarios/grid.yaml", GRID.format(rates=rates, reserves=reserves))


def points(work):
    rows = work.sql("SELECT scenario FROM grid_runs ORDER BY position")
    return ", ".join(name.partition("=")[2] for (name,) in rows)


@pytest.mark.parametrize("is_old", [False, True])
def test_a_point_of_an_earlier_run_is_left_out_everywhere(work, is_old):
    work.run(write(work, "1%, 2%, 3%", reserves=1000))
    work.run(write(work, "1%, 2%"))
    if is_old:
        as_first_release(work)
    expected = [(2000 + i * 50_000) / (1500 + i * 60_000) for i in (0.01, 0.02)]
    [row] = work.json("compare", "grid", "--metric", VALUE)
    assert [row["value_a"], row["value_b"]] == pytest.approx(expected)
    query = f"SELECT by_run FROM side_by_side(['grid']) WHERE metric = '{VALUE}'"
    assert work.sql(query) == [(pytest.approx(expected),)]
    reply = work.command("export", "grid", "--out", "grid.duckdb")
    assert ("left out" in reply.err) == is_old
    with duckdb.connect("grid.duckdb") as exported:
        assert exported.sql("SELECT count(*) FROM runs").fetchall() == [(2,)]
        assert exported.sql(query).fetchall() == [(pytest.approx(expected),)]
    assert "two runs" in work.command("sql", "FROM compare('grid', 'grid')").err


def test_a_report_takes_the_newest_points(work):
    work.run(write(work, "1%, 2%, 3%"))
    work.run(write(work, "4%, 2%"))
    assert points(work) == "4%, 2%"
    assert "on 2 runs" in work.command("report", "grid", "--out", "a.html").out


@pytest.mark.parametrize("newest", ["1%, 2%", "0.5%, 2%, 3%"])
def test_a_restart_shows_in_the_first_release_though_nothing_else_changed(work, newest):
    work.run(write(work, "1%, 2%, 3%"))
    time.sleep(1)
    work.run(write(work, newest))
    as_first_release(work)
    assert points(work) == newest


def test_no_earlier_run_stands_in_for_a_point_that_failed(work):
    work.run(write(work, "1%, 2%, 3%"))
    assert work.command("run", "--direct", write(work, "1%, 2%, 3")).status == 2
    assert points(work) == "1%, 2%"
    assert "Only 2 of the 3 points" in work.command("compare", "grid").err


def test_a_scenario_keeps_its_name_from_a_later_grid(work):
    work.run(write(work, "1%, 2%"), "--set", "vary=null")
    work.run(write(work, "1%, 2%"))
    assert "write grid/" in work.command("compare", "grid").err
    assert work.command("compare", "grid/").status == 0
    assert len(work.sql("FROM find_runs(['grid', 'grid/'])")) == 3


def test_a_refresh_keeps_the_points_that_are_up_to_date_and_drops_those_that_are_gone(
    work, no_downloads
):
    for rates, landed in [("1%, 2%", 2), ("1%, 2%, 3%", 1), ("2%, 3%", 1), ("2%, 3%", 0)]:
        write(work, rates)
        reply = work.command("refresh", "--direct")
        assert f"{landed} landed" in reply.out, reply.err
        assert points(work) == rates
