"""How a grid fares on Dask: against no Dask, and on two workers against one."""

import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import numpy as np
from timing import command, race

from flows.orchestration import batch, dask_cluster, prefect_session

RUNS = 24
GRID = f"""
extends: guarantee-stable-fund-vertical
name: grid
simulation: {{paths: 100000}}
vary:
  simulation.seed: {list(range(RUNS))}
"""
AVS_GRID = f"""
extends: avs-current-law
name: grid
vary:
  years.last: {list(range(2071 - RUNS, 2071))}
"""
RACES = {
    "careers": (f"{RUNS} scenarios of 100,000 careers", GRID),
    "avs": (f"{RUNS} projections of the AVS", AVS_GRID),
}


def seconds_on(workers, plan, warehouse):
    """The seconds and headline figures of a batch, on workers that have loaded the model."""
    import dask.config
    from distributed import LocalCluster

    options = dask_cluster.local_options(workers)
    with dask.config.set(dask_cluster.LOCAL_SETTINGS), LocalCluster(**options) as cluster:
        for part in (plan[:workers], plan):
            start = time.perf_counter()
            with dask_cluster.workers(cluster.scheduler_address, RUNS) as pool:
                outcomes = batch.Runner(warehouse, batch.Observer(), workers=pool).run(part)
        seconds = time.perf_counter() - start
    return seconds, np.concatenate([landed.headlines["value"] for _, landed in outcomes])


def measure(folder):
    """The seconds that the grid takes on one worker and on two."""
    prefect_session.set_defaults()
    file = folder / "grid.yaml"
    file.write_text(GRID)
    plan = batch.plan([str(file)])
    (one, first), (two, second) = (seconds_on(n, plan, folder / "cluster") for n in (1, 2))
    assert np.array_equal(first, second)
    return one, two


def part(folder):
    """The row for two Dask workers against one."""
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


def against_no_dask(folder, rounds=3):
    """The whole command on a grid, with `--cluster local` and without, both on every core.

    There is no target: without Dask a simulation already has a thread for each core.
    """
    for name, (what, text) in RACES.items():
        (folder / f"{name}.yaml").write_text(text)
        alone = partial(command, folder, "run", f"{name}.yaml", "--direct")
        (without, _), (on_dask, _) = race(rounds, alone, partial(alone, "--cluster", "local"))
        seconds = f"{np.median(on_dask):.1f} s against {np.median(without):.1f} s"
        measured = f"{np.median(without / on_dask):.2f} times ({seconds})"
        yield f"{what}, on local Dask against no Dask", measured, "none", True


if __name__ == "__main__":
    print(*measure(Path(sys.argv[1])))
