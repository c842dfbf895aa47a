"""Races and peak memory. Rivals alternate, so that they share any noise."""

import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

COMMAND = str(Path(sys.executable).with_name("pensionflow"))


def race(rounds, *rivals):
    """Each one's times by round, and its result."""
    times, results = np.empty((len(rivals), rounds)), [None] * len(rivals)
    for turn in range(rounds):
        for lane, rival in enumerate(rivals):
            start = time.perf_counter()
            results[lane] = rival()
            times[lane, turn] = time.perf_counter() - start
    return list(zip(times, results, strict=True))


def ratio(title, ours, theirs, target):
    low, median, high = np.percentile(theirs / ours, [0, 50, 100])
    seconds = f"{np.median(ours):.2f} s against {np.median(theirs):.2f} s"
    detail = f"{median:.1f} times ({low:.1f} to {high:.1f}; {seconds})"
    return title, detail, f"{target} times", median >= target


def command(folder, *arguments):
    """Run the command, and return its peak memory in bytes."""
    quiet = subprocess.DEVNULL
    process = subprocess.Popen([COMMAND, *arguments], cwd=folder, stdout=quiet, stderr=quiet)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, arguments
    return usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
