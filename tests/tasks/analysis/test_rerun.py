import json
import pickle
import shutil

import polars as pl
import pytest

from flows.orchestration import batch
from tasks.analysis.rerun import differences
from tasks.analysis.validation import validated
from tasks.models.demography import results
from tests.support import FEW_PATHS, scenarios, stocks_csv

RATE = "belgian-legal-rate"


def test_every_resolved_scenario_reads_back_as_itself(shared):
    plan = [*scenarios(batch.SHIPPED), *scenarios(shared / "contract")]
    assert len(plan) > 30
    for scenario in plan:
        kept = json.dumps(scenario.resolved())
        again = validated(json.loads(kept), scenario.name)
        assert again.model_dump() == scenario.model_dump()
        assert json.dumps(again.resolved()) == kept
        assert pickle.loads(pickle.dumps(scenario)) == scenario


def test_a_plan_is_repeated_with_its_files_gone_and_its_warehouse_moved(work, monkeypatch):
    shutil.copy(batch.SHIPPED / "guarantee-plan-members.csv", "members.csv")
    work.run("guarantee-plan", "--set", FEW_PATHS, "--set", "members=members.csv")
    (work.folder / "members.csv").unlink()
    monkeypatch.setattr("tasks.analysis.replay.ingest_source", None)  # Nor any built-in table.
    moved = (work.folder / "pensionflow-data").rename("elsewhere")
    found = work.json("rerun", "guarantee-plan", "--warehouse", moved)
    assert (found["same"], found["differences"], found["versions"]) == (True, [], {})
    assert found["numbers"]["results"] > 1000 < found["numbers"]["guarantee_by_member"]
    assert len(work.json("runs", "--warehouse", moved)) == 1


def test_a_changed_number_in_a_detail_table_is_named_with_the_versions(work, monkeypatch):
    work.write("stocks.csv", stocks_csv())
    work.write(
        "old.yaml",
        "{model: demography, years: {first: 2024, last: 2024}, population: {observed: stocks.csv}}",
    )
    work.run("old.yaml")
    assert "the same, to the last digit" in work.command("rerun", "old").out

    by_age, one = results._by_age, (pl.col("age") == 7) & (pl.col("sex") == "men")
    changed = pl.col("population") + one * 0.5
    monkeypatch.setattr(results, "_by_age", lambda series: by_age(series).with_columns(changed))
    monkeypatch.setattr("tasks.analysis.rerun.versions", lambda: {"numpy": "9.0"})
    reply = work.command("rerun", "old")
    assert reply.status == 1
    assert "NOT the same: 1 of" in reply.out
    assert "then, 9.0 now" in reply.out
    [_, row] = work.command("rerun", "old", "--format", "csv").out.splitlines()
    place = "population_by_age,year=2024 sex=men age=7 basis=observed,population"
    assert row == f"{place},1000.0,1000.5,0.5,False"


def test_rounding_is_told_from_a_change_and_so_is_a_missing_or_extra_row():
    def table(**values):
        rows = [(metric, year, v) for metric, vs in values.items() for year, v in enumerate(vs)]
        return pl.DataFrame(rows, schema=["metric", "year", "value"], orient="row")

    before = table(fund=[1e10, 0.0, 5.0], rate=[0.01, 0.02], lost=[1.0])
    after = table(fund=[1e10 + 1e-4, 1e-5, 5.0, 6.0], rate=[0.01, 0.020001], new=[1.0])
    assert dict(differences(before, after).select("row", "rounding").rows()) == {
        "metric=fund year=0": True,
        "metric=fund year=1": True,
        "metric=fund year=3": False,
        "metric=rate year=1": False,
        "metric=lost year=0": False,
    }


@pytest.mark.parametrize("file", ["inputs/legal_rate.yields.parquet", "manifest.json"])
def test_a_damaged_run_is_refused(work, file):
    work.run(RATE)
    [damaged] = work.folder.glob(f"pensionflow-data/runs/2*/{file}")
    damaged.write_bytes(damaged.read_bytes()[:-2])
    reply = work.command("rerun", RATE)
    assert reply.status == 2
    assert f"{damaged}: missing, or changed since it landed" in reply.err
