"""`--cluster`: Dask's workers compute, and this machine reads the inputs and lands the runs.

prefect-dask makes the cluster and the client. The workers get plain functions, and Prefect's
tasks wait for them here: a task on a worker would have to reach a server that is on loopback.
"""

import logging
import os
import re
import signal
import time
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from importlib.util import find_spec
from typing import Any

from flows.orchestration import batch
from schemas.errors import InputError
from schemas.run import Results
from tasks import steps

_LOCAL = "local"
_ADDRESS = re.compile(r"(\w+://)?(\[[\w:.%]+\]|[\w.-]+):(?P<port>\d{1,5})/?")
# How long a cluster may be without workers: they may be starting, or being replaced.
PATIENCE_SECONDS = 120.0
CONNECT_SECONDS = 15.0
# Dask's settings for the workers of `--cluster local`.
LOCAL_SETTINGS = {
    # The profiler samples a hundred times a second, for a dashboard that we do not start.
    "distributed.worker.profile.enabled": False,
    # By default Dask has glibc return each freed array at once, which nearly doubles the time of
    # a simulation. These are the highest limits that glibc would reach by itself (mallopt(3)).
    "distributed.nanny.pre-spawn-environ.MALLOC_TRIM_THRESHOLD_": 64 * 2**20,
    "distributed.nanny.pre-spawn-environ.MALLOC_MMAP_THRESHOLD_": 32 * 2**20,
}


class ClusterError(OSError):
    """Raised when the Dask cluster fails, through no fault of the scenario."""


def require(cluster: str) -> None:
    """Raise unless `cluster` is `local` or a scheduler's address, and Dask is installed."""
    address = _ADDRESS.fullmatch(cluster)
    if cluster != _LOCAL and not (address and 0 < int(address["port"]) < 2**16):
        raise InputError(
            f"--cluster: found {cluster!r}; write `local`, or an address such as tcp://host:8786"
        )
    if not find_spec("prefect_dask"):
        raise InputError("--cluster needs Dask; install pensionflow with its extra, [dask]")


@contextmanager
def workers(cluster: str | None, scenarios: int) -> Iterator[batch.Workers | None]:
    """The workers of a Dask cluster for the length of this block, or None without a cluster."""
    if cluster is None:
        yield None
        return
    require(cluster)
    import dask.config
    from prefect_dask.task_runners import DaskTaskRunner

    # We word Dask's failures ourselves.
    for name in ("distributed", "distributed.client"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    if cluster == _LOCAL:
        runner = DaskTaskRunner(cluster_kwargs=local_options(scenarios))
    else:
        patience = {"timeout": CONNECT_SECONDS}
        runner = DaskTaskRunner(address=cluster.rstrip("/"), client_kwargs=patience)
    with ExitStack() as stack:
        stack.enter_context(dask.config.set(LOCAL_SETTINGS))
        stack.enter_context(runner)
        try:
            client = runner.client
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            advice = "leave --cluster out" if cluster == _LOCAL else "check the address"
            raise InputError(f"--cluster {cluster}: no scheduler ({error}); {advice}") from None
        if cluster == _LOCAL:
            # Ctrl-C reaches them too. We close them, which spares a traceback from each.
            client.run(lambda: bool(signal.signal(signal.SIGINT, signal.SIG_IGN)))
        pool = _Pool(client)
        pool.require_same_edition()
        yield pool


def local_options(scenarios: int) -> dict[str, object]:
    """The arguments of Dask's `LocalCluster`: a worker of one thread for each core."""
    from dask.system import CPU_COUNT

    os.environ.setdefault("PYTHONSAFEPATH", "1")
    return {
        "n_workers": max(1, min(CPU_COUNT, scenarios)),
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
        "scheduler_kwargs": {"dashboard": False},
        # Dask would share the memory out evenly, and kill the worker of one large plan.
        "memory_limit": 0,
        "silence_logs": logging.CRITICAL,
    }


@dataclass
class _Pool:
    """The workers of a Dask cluster, reached through its client."""

    client: Any
    lost: ClusterError | None = None
    threads: int = 0

    @property
    def ahead(self) -> int:
        """How many scenarios to hand over at once: enough to keep all busy, yet fit in memory."""
        return 4 * self.threads

    def require_same_edition(self) -> None:
        """Raise unless every worker has this machine's code and libraries.

        Each computation checks again, for the workers that join later.
        """
        from flows.orchestration import dask_worker

        def refusal(edition: dict[str, str]) -> str | None:
            # Sent as code, so that a worker without pensionflow can answer.
            try:
                from flows.orchestration.dask_worker import require

                require(edition)
            except ImportError as error:
                return f"a worker lacks this pensionflow ({error}); install the same there"
            except OSError as error:
                return str(error)
            return None

        self.await_workers()
        replies = self.client.run(refusal, dask_worker.EDITION, on_error="ignore")
        if refusals := [f"{worker}: {reply}" for worker, reply in replies.items() if reply]:
            raise InputError("\n".join(refusals))

    def await_workers(self) -> None:
        """Wait until the cluster has a worker, and raise if none comes or the scheduler is gone."""
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not self.lost:
            try:
                self.threads = sum(self.client.nthreads().values())
            except Exception:  # Dask has many ways to say so, by how far its client has closed.
                self.lost = ClusterError("the Dask scheduler is gone; start it, and run this again")
                break
            if self.threads:
                return
            if time.monotonic() > deadline:
                self.lost = ClusterError(
                    f"the Dask scheduler has had no worker for {PATIENCE_SECONDS:g} s; start some"
                )
            time.sleep(0.2)
        raise self.lost

    def submit(self, checked: steps.Checked) -> "_Computation":
        """Hand a checked scenario to the cluster."""
        from distributed.protocol.pickle import dumps

        from flows.orchestration import dask_worker

        self.await_workers()
        sent = dumps(checked)  # type: ignore[no-untyped-call]
        future = self.client.submit(dask_worker.compute, dask_worker.EDITION, sent, pure=False)
        return _Computation(self, future)


@dataclass(frozen=True)
class _Computation:
    """A scenario that has been handed to a Dask cluster."""

    pool: _Pool
    future: Any

    def compute(self) -> tuple[Results, float]:
        """Wait for the results, and return them with the seconds that they took.

        Dask hands a dead worker's scenarios to the others. Only this machine lands, so each lands
        once.
        """
        from distributed import KilledWorker

        try:
            while True:
                if not self.future.done():
                    self.pool.await_workers()
                try:
                    outcome: tuple[Results, float] = self.future.result(timeout=5)
                    return outcome
                except TimeoutError:
                    if self.future.status == "error":
                        raise
        except KilledWorker:
            raise ClusterError("each worker that took it died; give them more memory") from None
        except CancelledError:
            raise ClusterError("the Dask scheduler dropped it; run it again") from None
        finally:
            self.future.release()
