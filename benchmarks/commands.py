"""How fast short commands answer, and what the AVS needs."""

from functools import partial

import numpy as np
from timing import command, race

from flows.orchestration import batch
from tasks import steps


def start_up(folder):
    """A row for each short command, with its median time from start to exit."""
    for arguments in (
        ("run", "belgian-legal-rate", "--direct"),
        ("run", "guarantee-stable-fund-vertical", "--direct", "--set", "simulation.paths=5000"),
        ("check", "switzerland"),
        ("sql", "SELECT count(*) FROM latest_results"),
    ):
        [(times, _)] = race(7, partial(command, folder, *arguments))
        seconds = np.median(times)
        yield f"`{' '.join(arguments)}`", f"{seconds:.2f} s", "2 s", seconds < 2


def avs(folder):
    """Rows for the peak memory and the computing time of the AVS to 2070."""
    peak = command(folder, "run", "avs-current-law", "--direct")
    yield "The AVS to 2070, the whole command", f"{peak / 1e6:.0f} MB", "500 MB", peak < 5e8
    [scenario] = batch.plan(["avs-current-law"])
    ingested = steps.ingest(scenario)
    [(times, _)] = race(
        5, lambda: steps.compute(steps.check(scenario, ingested), lambda done: None)
    )
    seconds = np.median(times)
    yield "The AVS to 2070, from checked tables to results", f"{seconds:.2f} s", "2 s", seconds < 2
