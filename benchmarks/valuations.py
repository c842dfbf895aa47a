"""The benchmark of a Swiss balance sheet: a million lives, against checking their files."""

import runpy
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import numpy as np
from timing import command, race

MEMBERS, PENSIONERS = 700_000, 300_000
MOST_TIMES, MOST_BYTES = 2, 1.5e9


def write_fund(folder):
    """Write the made-up fund at this size, with Swiss German headers and amounts."""
    script = runpy.run_path(Path(__file__).parents[1] / "scripts/make_swiss_fund.py")
    random = np.random.default_rng(1)
    script["write"](script["members"](random, MEMBERS), folder / "members.csv")
    script["write"](script["pensioners"](random, PENSIONERS / 720), folder / "pensioners.csv")
    (folder / "million.yaml").write_text(
        "extends: fund-valuation\nmembers: members.csv\npensioners: pensioners.csv\n"
        "fund: {assets: 200'000'000'000}\n"
    )


def million_lives(folder):
    """The whole command, with the landing of a row for each life, against `check`."""
    # In a process of its own, since a command's peak memory starts from its parent's.
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        process.submit(write_fund, Path(folder)).result()
    (valuing, peak), (checking, _) = race(
        3,
        partial(command, folder, "run", "--direct", "million.yaml"),
        partial(command, folder, "check", "million.yaml"),
    )
    low, times, high = np.percentile(valuing / checking, [0, 50, 100])
    seconds = f"{np.median(valuing):.2f} s against {np.median(checking):.2f} s"
    yield (
        "Valuing a million Swiss lives, against `check` on their files",
        f"{times:.2f} times as long ({low:.2f} to {high:.2f}; {seconds})",
        f"at most {MOST_TIMES} times",
        times <= MOST_TIMES,
    )
    yield "Its peak memory", f"{peak / 1e9:.2f} GB", "1.5 GB", peak <= MOST_BYTES
