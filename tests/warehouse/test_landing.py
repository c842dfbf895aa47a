import hashlib
import json
import subprocess
from dataclasses import replace

import pandera.errors
import polars as pl
import pytest

from flows.orchestration import batch
from schemas.run import Input
from tasks import steps
from tasks.ingest.publishers.yield_tables import OLO_YIELDS
from tasks.models import model_named
from tasks.models.base import Inputs
from tasks.models.execution import Execution
from tests.support import BIN, FEW_PATHS
from warehouse import disk

RATE = "belgian-legal-rate"


def sha256(file):
    return hashlib.sha256(file.read_bytes()).hexdigest()


def test_a_run_keeps_its_provenance(work):
    work.run(
        "guarantee-zero-floor", "--set", FEW_PATHS, "--set", f"legal_rate.yields={OLO_YIELDS.path}"
    )
    run = work.json("show", "guarantee-zero-floor")
    assert run["seed"] == 1
    assert run["resolved_scenario"]["plan"]["allocation"]["bonds"] == 0.7
    assert run["versions"]["polars"] == pl.__version__
    assert sha256(OLO_YIELDS.path) in [each["sha256"] for each in run["inputs"]]
    parameters = dict(work.sql("SELECT key, value FROM run_parameters"))
    assert (parameters["simulation.paths"], parameters["legal_rate.floor"]) == ("200", "0.0")
    folder = work.folder / "pensionflow-data/runs" / run["run_id"]
    hashes = {p.relative_to(folder).as_posix(): sha256(p) for p in folder.rglob("*.parquet")}
    assert json.loads((folder / "manifest.json").read_text()) == {"format": 1, "sha256": hashes}


def test_what_a_run_keeps_is_enough_to_repeat_it(work):
    work.command("init", "study")
    work.run("study/scenarios", "switzerland", "--set", "vary=null")
    for run_id, model, text in work.sql("SELECT run_id, model, resolved_scenario FROM runs"):
        folder = work.folder / "pensionflow-data/runs" / run_id
        kept = {p.stem: Input(pl.read_parquet(p), "", "") for p in folder.glob("inputs/*")}
        job = model_named(model).prepare(
            model_named(model).schema.model_validate_json(text), Inputs(kept)
        )
        again = model_named(model).compute(job, Execution(1, lambda done: None)).table
        assert again.equals(pl.read_parquet(folder / "results.parquet").select(again.columns))


def test_a_landing_that_fails_midway_leaves_nothing(work, monkeypatch):
    work.run(RATE)
    write = disk.write

    def disk_fills(path, data):
        if path.name == "manifest.json":
            raise OSError(28, "No space left on device")
        write(path, data)

    monkeypatch.setattr(disk, "write", disk_fills)
    reply = work.command("run", RATE, "--direct")
    assert (reply.status, "No space left" in reply.err, "Traceback" in reply.err) == (
        1,
        True,
        False,
    )
    assert work.sql("SELECT count(*) FROM runs") == [(1,)]
    assert list((work.folder / "pensionflow-data/staging").iterdir()) == []


def test_an_engines_nan_never_lands(work):
    def spoil(step, name, *arguments):
        made = step(*arguments)
        if step is steps.compute:
            return replace(made, table=made.table.with_columns(value=float("nan")))
        return made

    [(_, outcome)] = batch.Runner(work.folder / "w", batch.Observer(), spoil).run(
        batch.plan([RATE])
    )
    assert isinstance(outcome, pandera.errors.SchemaErrors)
    assert not (work.folder / "w").exists()


def test_processes_can_found_a_warehouse_at_once(work):
    command = [BIN / "pensionflow", "run", RATE, "--direct"]
    processes = [subprocess.Popen(command, stdout=subprocess.DEVNULL) for _ in range(3)]
    assert [process.wait() for process in processes] == [0, 0, 0]
    assert work.sql("SELECT count(DISTINCT run_id) FROM results") == [(3,)]


@pytest.mark.parametrize("command", [("runs",), ("verify",), ("run", RATE, "--direct")])
def test_a_later_format_is_refused_by_name(work, command):
    work.write("pensionflow-data/format.json", '{"format": 2}')
    reply = work.command(*command)
    assert reply.status == 2
    assert "warehouse format 2" in reply.err
    assert [p.name for p in (work.folder / "pensionflow-data").iterdir()] == ["format.json"]
