"""Which workspaces are being served, and where, so that `run` can join in.

A service holds a lock beside its note. The lock goes with the process, so a note that a killed
service left is never believed.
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
    return hashlib.sha256(os.fsencode(workspace)).hexdigest()[:6]


def folder() -> Path:
    return get_current_settings().home / "pensionflow"


@contextmanager
def claim(workspace: Path) -> Iterator[Callable[[str], object]]:
    """Be the workspace's one service. Yields the way to announce its server's address."""
    note = folder() / f"{key(workspace)}.url"
    note.parent.mkdir(parents=True, exist_ok=True)
    try:
        lock = FileLock(note.with_suffix(".lock")).acquire(timeout=1)
    except Timeout:
        where = f" by {url}" if (url := _read(note)) else ""
        raise InputError(f"{workspace} is served already{where}; use that, or stop it") from None
    with lock:
        note.unlink(missing_ok=True)
        try:
            yield lambda url: note.write_text(url, "utf-8")
        finally:
            note.unlink(missing_ok=True)


def servers() -> list[str]:
    """The addresses in use, first that of the workspace that we are in."""
    here = Path.cwd().resolve()
    near = {key(path) for path in (here, *here.parents)}
    notes = sorted(folder().glob("*.url"), key=lambda note: (note.stem not in near, note))
    return [url for note in notes if _is_held(note) and (url := _read(note))]


def _is_held(note: Path) -> bool:
    try:
        with FileLock(note.with_suffix(".lock"), timeout=0):
            return False
    except Timeout:
        return True


def _read(note: Path) -> str:
    try:
        return note.read_text("utf-8")
    except FileNotFoundError:
        return ""
