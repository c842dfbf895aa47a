"""A warehouse of 500 runs, and how fast `compare` answers on it."""

import time
from dataclasses import replace
from datetime import UTC, datetime
from functools import partial
from itertools import cycle, islice
from pathlib import Path

import numpy as np
import polars as pl
from timing import command, race

from flows.orchestration import batch
from tasks import steps
from warehouse import queries, views

RUNS = 500
# Results do not grow with the number of paths, so few will do.
_FEW = ["simulation.paths=200"]
_KINDS = {
    "avs-current-law": [],
    "guarantee-stable-fund-vertical": _FEW,
    "guarantee-plan": _FEW,
    "switzerland": ["population.scenario=A-00-2025"],
    "belgian-legal-rate-forecast": _FEW,
}


def build(folder):
    """Land the runs in folder/crowded unless they are there, and return their ids, oldest first.

    Five shipped scenarios take turns, each computed once. Run n is named `SCENARIO-n`, and has
    that scenario's inputs and details, and its results scaled a little.
    """
    root = Path(folder) / "crowded"
    if not root.exists():
        computed = [_computed(name, overrides) for name, overrides in _KINDS.items()]
        for n, (checked, results) in enumerate(islice(cycle(computed), RUNS)):
            named = checked.scenario.model_copy(update={"name": f"{checked.scenario.name}-{n}"})
            scaled = results.table.with_columns(pl.col("value") * (1 - n / 10_000))
            start = steps.Start(datetime.now(UTC), time.perf_counter(), None)
            steps.land(
                replace(checked, scenario=named), replace(results, table=scaled), start, root
            )
        views.publish(root)
    with queries.opened(root) as connection:
        return [run_id for run_id, *_ in reversed(queries.runs(connection).rows)]


def _computed(name, overrides):
    [scenario] = batch.plan([name], overrides)
    checked = steps.check(scenario, steps.ingest(scenario))
    return checked, steps.compute(checked, lambda done: None)


def part(folder):
    assert len(build(folder)) == RUNS
    careers = [f"guarantee-stable-fund-vertical-{n}" for n in range(1, 50, len(_KINDS))]
    for title, arguments in {
        "two runs, their headlines": careers[:2],
        "two runs, every figure as CSV": [*careers[:2], "--format", "csv"],
        "ten runs, one metric and year": [*careers, "--metric", "extra_cost", "--year", "2064"],
    }.items():
        [(times, _)] = race(
            5, partial(command, folder, "compare", *arguments, "--warehouse", "crowded")
        )
        seconds = np.median(times)
        yield f"`compare` among {RUNS} runs: {title}", f"{seconds:.2f} s", "2 s", seconds < 2
