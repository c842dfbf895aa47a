"""How a run uses the machine: its threads and its progress."""

import os
from typing import NamedTuple

from schemas.errors import InputError
from tasks.engines.monte_carlo import Progress


class Execution(NamedTuple):
    """Thread count and progress callback. Neither affects the results."""

    threads: int
    progress: Progress


def threads() -> int:
    """The number of threads that a run may use: PENSIONFLOW_THREADS, or else one a core."""
    if wanted := os.environ.get("PENSIONFLOW_THREADS"):
        if not wanted.isdecimal() or int(wanted) < 1:
            raise InputError(f"PENSIONFLOW_THREADS: found {wanted!r}; write a whole number from 1")
        return int(wanted)
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1
