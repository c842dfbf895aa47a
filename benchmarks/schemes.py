"""Benchmarks of a points scheme: a large member file weighed, and a century projected."""

import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import polars as pl
import released
from timing import command, race

from flows.orchestration import batch
from tasks import steps

ROWS = 1_000_000
# The seconds from the file to the results, in a process that has weighed a small scheme before.
WEIGH = """
import sys, time
from tasks import steps
try:
    from flows.orchestration import batch
except ImportError:
    from flows import batch

def weigh(*keys):
    [scenario] = batch.plan(["points-converging"], ["projection=null", *keys])
    start = time.perf_counter()
    steps.compute(steps.check(scenario, steps.ingest(scenario)), lambda done: None)
    return time.perf_counter() - start

weigh()
print(weigh(f"members={sys.argv[1]}"))
"""


def write_members(file):
    """Write a member file of a million made-up rows."""
    random = np.random.default_rng(1)
    age = random.integers(20, 100, ROWS)
    status = np.where(age < 64, "active", "pensioner")
    pl.DataFrame(
        {
            "status": np.where(
                random.random(ROWS) < 0.15, np.where(age < 64, "deferred", "survivor"), status
            ),
            "sex": random.choice(["m", "f"], ROWS),
            "age": age,
            "points": (random.random(ROWS) * 100 * age).round(2),
            "points_bought": (random.random(ROWS) * 250).round(2),
        }
    ).with_columns(pl.when(status="active").then("points_bought")).write_csv(file)


def against_release(folder, file):
    """Yield the weighing of a million members against the first release's, in alternate runs."""
    trees = (released.source(folder), released.TODAY)
    times = [[float(released.python(tree, WEIGH, file)) for tree in trees] for _ in range(5)]
    then, now = np.median(times, axis=0)
    yield (
        "A million members of a points scheme read and weighed, against the first release",
        f"{now / then:.2f} times ({now:.2f} s and {then:.2f} s)",
        "1.2 times",
        now / then <= 1.2,
    )


def part(folder):
    """Yield each benchmark's title, measured figure, target, and whether it is met."""
    file = Path(folder) / "points-members.csv"
    # In a process of its own, since a child's peak memory starts from its parent's.
    subprocess.run([sys.executable, __file__, file], check=True)
    options = ("--set", f"members={file}", "--set", "projection=null")
    times = []
    for _ in range(3):
        start = time.perf_counter()
        peak = command(folder, "run", "points-converging", "--direct", *options)
        times.append(time.perf_counter() - start)
    seconds = np.median(times)
    title = "A million members of a points scheme weighed, the whole command"
    yield (
        title,
        f"{seconds:.2f} s, {peak / 1e6:.0f} MB",
        "3 s, 1,000 MB",
        seconds < 3 and peak < 1e9,
    )
    yield from against_release(folder, file)
    [scenario] = batch.plan(["points-converging"])
    ingested = steps.ingest(scenario)
    [(times, _)] = race(
        5, lambda: steps.compute(steps.check(scenario, ingested), lambda done: None)
    )
    seconds = np.median(times)
    yield (
        "A points scheme over 100 years, from checked tables to results",
        f"{seconds:.2f} s",
        "1 s",
        seconds < 1,
    )


if __name__ == "__main__":
    write_members(sys.argv[1])
