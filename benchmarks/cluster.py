"""How a grid scales over Dask's workers, each of one thread."""

import subprocess
import sys
import time
from pathlib import Path

import numpy as np

from flows.orchestration import batch, dask_cluster, prefect_session

RUNS = 24
GRID = f"""
extends: guarantee-stable-fund-vertical
name: grid
simulation: {{paths: 100000}}
vary:
  simulation.seed: {list(range(RUNS))}
"""


def seconds_on(workers, plan, warehouse):
    """From connecting to the last landing, on workers that have loaded the model."""
    from distributed import LocalCluster

    with LocalCluster(**dask_cluster.local_options(workers)) as cluster:
        for part in (plan[:workers], plan):
            start = time.perf_counter()
            with dask_cluster.workers(cluster.scheduler_address, RUNS) as pool:
                outcomes = batch.Runner(warehouse, batch.Observer(), workers=pool).run(part)
        seconds = time.perf_counter() - start
    return seconds, np.concatenate([landed.headlines["value"] for _, landed in outcomes])


def measure(folder):
    prefect_session.set_defaults()
    file = folder / "grid.yaml"
    file.write_text(GRID)
    plan = batch.plan([str(file)])
    (one, first), (two, second) = (seconds_on(n, plan, folder / "cluster") for n in (1, 2))
    assert np.array_equal(first, second)
    return one, two


def part(folder):
    # Dask's workers import the main module again, so it had better be this small one.
    reply = subprocess.check_output([sys.executable, __file__, folder], text=True)
    one, two = map(float, reply.split())
    what = f"{RUNS} scenarios of 100,000 careers, on two Dask workers against one"
    yield (
        what,
        f"{one / two:.1f} times ({two:.1f} s against {one:.1f} s)",
        "1.5 times",
        one / two >= 1.5,
    )


if __name__ == "__main__":
    print(*measure(Path(sys.argv[1])))
