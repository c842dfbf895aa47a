"""What runs on a Dask worker: the compute step, on checked inputs that it is sent."""

import hashlib
import os
import pickle
import sys
import time
from importlib.metadata import version
from pathlib import Path

from threadpoolctl import threadpool_limits

_ROOT = Path(__file__).parents[2]
_LIBRARIES = ("pensionflow", "numpy", "scipy", "polars", "pydantic")


class OtherEditionError(OSError):
    """Raised when a worker's code or libraries differ from the client's, as its numbers might."""


def _installed() -> dict[str, str]:
    """The versions of Python and the main libraries, and a hash of pensionflow's own code.

    Two checkouts can share a version number, so the number alone would not do.
    """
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
    """Raise unless this worker has the client's code and libraries, given as `edition`."""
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


def compute(edition: dict[str, str], checked: bytes) -> tuple[object, float]:
    """Compute a scenario on this worker, and return its results and the seconds taken.

    `checked` stays pickled until we know that its classes are the client's.
    """
    require(edition)
    from tasks import steps

    # Dask counts a task as one thread. BLAS is held for good, since the limit is the process's:
    # a task that lifted it on finishing would change the sums of its neighbour.
    os.environ.setdefault("PENSIONFLOW_THREADS", "1")
    job = pickle.loads(checked)
    threadpool_limits(1)
    start = time.perf_counter()
    return steps.compute(job, lambda fraction: None), time.perf_counter() - start
