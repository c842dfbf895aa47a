"""Which workspaces are being served, and where, so that `run` can join in.

A service holds a lock beside the file with its address. The lock goes with the process, so a
file that a killed service left is never believed.
"""

import hashlib
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout
from prefect.settings import get_current_settings

from schemas.errors import InputError


def key(workspace: Path) -> str:
    """A short hash of a workspace's path, which names its files and flows."""
    return hashlib.sha256(os.fsencode(workspace)).hexdigest()[:6]


def folder() -> Path:
    """The folder in Prefect's home where services record their addresses."""
    return get_current_settings().home / "pensionflow"


@contextmanager
def claim(workspace: Path) -> Iterator[Callable[[str], object]]:
    """Lock a workspace for this service, and yield the function that records its address."""
    file = folder() / f"{key(workspace)}.url"
    file.parent.mkdir(parents=True, exist_ok=True)
    try:
        lock = FileLock(file.with_suffix(".lock")).acquire(timeout=1)
    except Timeout:
        where = f" by {url}" if (url := _read(file)) else ""
        raise InputError(f"{workspace} is served already{where}; use that, or stop it") from None
    with lock:
        file.unlink(missing_ok=True)
        try:
            yield lambda url: file.write_text(url, "utf-8")
        finally:
            file.unlink(missing_ok=True)


def servers() -> list[str]:
    """The API addresses of the running services, first that of the current folder's workspace."""
    here = Path.cwd().resolve()
    near = {key(path) for path in (here, *here.parents)}
    files = sorted(folder().glob("*.url"), key=lambda file: (file.stem not in near, file))
    return [url for file in files if _is_held(file) and (url := _read(file))]


def _is_held(file: Path) -> bool:
    """Whether the service that wrote this address file is still running."""
    try:
        with FileLock(file.with_suffix(".lock"), timeout=0):
            return False
    except Timeout:
        return True


def _read(file: Path) -> str:
    try:
        return file.read_text("utf-8")
    except FileNotFoundError:
        return ""
