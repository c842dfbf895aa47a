"""What a simulation of the AVS costs, beside one deterministic run."""

from functools import partial

import numpy as np
from timing import command, race

from flows.orchestration import batch
from tasks import steps


def _run(scenario, ingested):
    return steps.compute(steps.check(scenario, ingested), lambda done: None)


def simulation(folder):
    """Rows for the time of 5,000 paths over that of one run, and for their peak memory."""
    populations = "simulation.populations={A: 50%, B: 25%, C: 25%}"
    runs = []
    for overrides in (["simulation=null"], [], [populations]):
        [scenario] = batch.plan(["avs-uncertain"], overrides)
        runs.append(partial(_run, scenario, steps.ingest(scenario)))
        runs[-1]()
    (one, _), *simulated = race(5, *runs)
    for title, (times, _) in zip(("one population", "three populations"), simulated, strict=True):
        times_one = np.median(times / one)
        seconds = f"{np.median(times):.2f} s against {np.median(one):.2f} s"
        yield (
            f"The AVS on 5,000 paths and {title}, over one deterministic run",
            f"{times_one:.1f} times ({seconds})",
            "at most 5 times",
            times_one <= 5,
        )
    peak = command(folder, "run", "avs-uncertain", "--direct")
    yield "The AVS on 5,000 paths, the whole command", f"{peak / 1e6:.0f} MB", "1 GB", peak < 1e9
