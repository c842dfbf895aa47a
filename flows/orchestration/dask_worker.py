"""What runs on a Dask worker: the compute step, on what it is sent. It opens none of our files."""

import ctypes
import hashlib
import os
import pickle
import platform
import sys
import time
from importlib.metadata import version
from pathlib import Path

from threadpoolctl import threadpool_limits

_ROOT = Path(__file__).parents[2]
_LIBRARIES = ("pensionflow", "numpy", "scipy", "polars", "pydantic")


class OtherEditionError(OSError):
    """The worker's numbers might not be the client's."""


def _installed() -> dict[str, str]:
    """Two checkouts can share a version number, so the code itself is compared too."""
    digest = hashlib.sha256()
    files = [file for package in ("schemas", "tasks") for file in (_ROOT / package).rglob("*.py")]
    for file in sorted(files, key=Path.as_posix):
        digest.update(file.read_bytes().replace(b"\r\n", b"\n"))
    return {
        "Python": "{}.{}".format(*sys.version_info),
        **{name: version(name) for name in _LIBRARIES},
        "pensionflow's code": digest.hexdigest()[:12],
    }


EDITION = _installed()


def require(edition: dict[str, str]) -> None:
    if differences := [
        f"{name} {EDITION.get(name)}, not {wanted}"
        for name, wanted in edition.items()
        if EDITION.get(name) != wanted
    ]:
        raise OtherEditionError(
            f"a worker has {'; '.join(differences)}: install the same there, and restart it"
        )
    if _installed() != EDITION:
        raise OtherEditionError("pensionflow was changed under a running worker; restart it")


def _keep_freed_memory() -> None:
    """Dask has glibc return each freed array at once, and a simulation then waits on the system.

    These are the highest limits that glibc would reach by itself.
    """
    if "MALLOC_TRIM_THRESHOLD_" in os.environ and platform.libc_ver()[0] == "glibc":
        trim_threshold, mmap_threshold = -1, -3
        ctypes.CDLL(None).mallopt(trim_threshold, 64 * 2**20)
        ctypes.CDLL(None).mallopt(mmap_threshold, 32 * 2**20)


def compute(edition: dict[str, str], checked: bytes) -> tuple[object, float]:
    """`checked` stays pickled until we know that its classes are ours."""
    require(edition)
    from tasks import steps

    # Dask counts a task as one thread. BLAS is held for good, since the limit is the process's:
    # a task that lifted it on finishing would change the sums of its neighbour.
    os.environ.setdefault("PENSIONFLOW_THREADS", "1")
    job = pickle.loads(checked)
    threadpool_limits(1)
    _keep_freed_memory()
    start = time.perf_counter()
    return steps.compute(job, lambda fraction: None), time.perf_counter() - start
