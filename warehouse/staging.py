"""Drafts: folders in which things are written before they enter the warehouse.

A writer holds its draft's lock file. The system frees that lock however the writer ends, so
a draft whose lock can be taken is dead, whichever machine or process made it.
"""

import json
import re
import secrets
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import BaseFileLock, FileLock

from warehouse import disk, layout

# Only these are swept, since `--warehouse` may name a folder that has a `staging` of its own.
_OURS = re.compile(r"(draft-[0-9a-f]{16})(\.lock|\.dead)?")


def lock(root: Path, name: str) -> BaseFileLock:
    """The warehouse's file lock of this name, not yet acquired."""
    disk.make_folder(root / layout.LOCKS)
    return FileLock(root / layout.LOCKS / f"{name}.lock")


def create(root: Path) -> None:
    """Create the warehouse's folders and format marker, unless they are there."""
    layout.require_usable(root)
    for folder in (root / layout.RUNS / layout.EMPTY_RUN, root / layout.STAGING):
        disk.make_folder(folder)
    if not (root / layout.MARKER).exists():
        marker = json.dumps({"format": layout.FORMAT}).encode()
        with lock(root, "staging"):
            if not (root / layout.MARKER).exists():
                disk.replace(root / layout.MARKER, marker)


@contextmanager
def draft(root: Path) -> Iterator[Path]:
    """A new folder, removed afterwards unless it was moved. Dead drafts make room first."""
    folder = root / layout.STAGING / f"draft-{secrets.token_hex(8)}"
    held = FileLock(folder.with_suffix(".lock"))
    # Under this lock, no sweep sees a lock file that is made but not yet held.
    with lock(root, "staging"):
        _sweep(root)
        held.acquire()
    try:
        folder.mkdir()
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)
        held.release()
        with suppress(OSError):
            folder.with_suffix(".lock").unlink()


def publish(root: Path, target: Path, make: Callable[[Path], object]) -> None:
    """Make a file aside and move it in, so that nobody ever reads half of it."""
    with draft(root) as folder:
        make(folder / target.name)
        disk.rename(folder / target.name, target)
    disk.sync_folder(target.parent)


def sweep(root: Path) -> None:
    """Remove the drafts whose writers have ended, without making a new one."""
    with lock(root, "staging"):
        _sweep(root)


def _sweep(root: Path) -> None:
    """Remove the drafts whose writers have ended."""
    staging = root / layout.STAGING
    staging.mkdir(exist_ok=True)
    for name in {ours[1] for path in staging.iterdir() if (ours := _OURS.fullmatch(path.name))}:
        folder = staging / name
        # A live draft's lock times out, which is an OSError too.
        with suppress(OSError):
            with FileLock(folder.with_suffix(".lock"), timeout=0):
                # Renamed first: were its writer alive after all, it could not commit a part.
                with suppress(FileNotFoundError):
                    folder.rename(folder.with_suffix(".dead"))
                shutil.rmtree(folder.with_suffix(".dead"), ignore_errors=True)
            folder.with_suffix(".lock").unlink()
