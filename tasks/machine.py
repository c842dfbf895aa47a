"""How much of this machine a run may use."""

import os

from schemas.errors import InputError


def threads() -> int:
    if wanted := os.environ.get("PENSIONFLOW_THREADS"):
        if not wanted.isdecimal() or int(wanted) < 1:
            raise InputError(f"PENSIONFLOW_THREADS: found {wanted!r}; write a whole number from 1")
        return int(wanted)
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1
