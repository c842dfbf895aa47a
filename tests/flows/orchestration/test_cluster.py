"""`--cluster` on real Dask processes. The grid with a killed worker is in test_prefect.py."""

import pickle
import shutil
import socket
from pathlib import Path

import pytest

from flows.orchestration import batch, dask_cluster, dask_worker
from schemas.errors import InputError
from tasks import steps
from tasks.models import MODELS
from tests.services import Cluster, prefect_here  # noqa: F401
from tests.support import FEW_PATHS, scenarios

pytestmark = [pytest.mark.xdist_group("prefect"), pytest.mark.usefixtures("prefect_here")]
RATE = "belgian-legal-rate"
SOLVE = (
    "solve={for: legal_rate.floor, between: [0%, 1%], metric: legal_rate, year: 2020, equals: 9%}"
)
ROOT = Path(batch.__file__).parents[2]


def refused(work, cluster, status=2):
    reply = work.command("run", RATE, "--direct", "--cluster", cluster)
    assert reply.status == status
    assert "Traceback" not in reply.err
    assert not list(work.folder.glob("pensionflow-data/runs/2*"))
    return reply.err


def test_a_local_cluster_gives_the_local_numbers_of_every_model_and_of_solve(work, monkeypatch):
    monkeypatch.setattr("dask.system.CPU_COUNT", 1)  # One worker starts sooner.
    certain = ("switzerland", RATE, "fund-transfers", "fund-valuation", "points-pay-as-you-go")
    plan = [scenarios(name)[0] for name in certain]
    plan += scenarios("lea-I", "years.last=2008")
    plan += scenarios("guarantee-plan", FEW_PATHS)
    plan += scenarios("fund-contributions", FEW_PATHS)
    plan += scenarios("guarantee-equity-limit", FEW_PATHS)
    assert any(scenario.solve for scenario in plan)
    assert {scenario.model for scenario in plan} == set(MODELS)
    checked = [steps.check(scenario, steps.ingest(scenario)) for scenario in plan]
    with dask_cluster.workers("local", len(plan)) as workers:
        for each, job in zip(checked, map(workers.submit, checked), strict=True):
            here, (there, _) = steps.compute(each, lambda done: None), job.compute()
            assert there.table.equals(here.table), each.scenario.name
            assert (there.notes, there.solved) == (here.notes, here.solved)
            assert all(there.details[name].equals(table) for name, table in here.details.items())
        [hopeless] = scenarios(RATE, SOLVE)
        [(_, error)] = batch.Runner(work.folder, batch.Observer(), workers=workers).run([hopeless])
    assert isinstance(error, InputError)
    assert "solve" in str(error)


def test_a_cluster_without_workers_or_with_other_code_lands_nothing(work, monkeypatch):
    other = work.folder / "other"
    for package in ("flows", "tasks", "schemas"):
        shutil.copytree(ROOT / package, other / package, ignore=shutil.ignore_patterns("*.pyc"))
    with (other / "tasks/engines/legal_rate.py").open("a") as engine:
        engine.write("# One line more.\n")
    with Cluster(work.folder) as cluster:
        with monkeypatch.context() as patch:
            patch.setattr(dask_cluster, "PATIENCE_SECONDS", 0.1)
            assert "has had no worker" in refused(work, cluster.address, status=1)
        cluster.worker(PYTHONPATH=str(other))
        assert "a worker has pensionflow's code" in refused(work, cluster.address)


def test_a_worker_that_joins_late_with_another_library_computes_nothing():
    with pytest.raises(OSError, match=r"a worker has numpy [\d.]+, not 1\.0: install the same"):
        dask_worker.compute(dask_worker.EDITION | {"numpy": "1.0"}, pickle.dumps(None))


def test_a_bad_address_and_a_missing_extra_are_clear_errors(work, monkeypatch):
    for address in ("", "locl", "tcp://127.0.0.1", "127.0.0.1:99999"):
        assert "write `local`, or an address" in refused(work, address)
    monkeypatch.setattr(dask_cluster, "CONNECT_SECONDS", 0.2)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        assert "no scheduler" in refused(work, f"127.0.0.1:{silent.getsockname()[1]}")
    monkeypatch.setattr(dask_cluster, "find_spec", lambda name: None)
    assert "install pensionflow with its extra, [dask]" in refused(work, "local")
