"""Writes that outlast a power cut: a file's bytes and its name are synced apart."""

import errno
import os
import sys
import time
from contextlib import suppress
from pathlib import Path

# What Windows and some network drives answer when asked to sync a folder.
_CANNOT_SYNC = (errno.EACCES, errno.EBADF, errno.EINVAL, errno.ENOTSUP)
# On Windows a virus scanner may hold a new file for a moment.
_RENAME_PAUSES = (0.1, 0.3, 1, 3) if sys.platform == "win32" else ()


def write(path: Path, data: bytes) -> None:
    """Write a file and sync its bytes to the disk."""
    with path.open("wb") as file:
        file.write(data)
        file.flush()
        _sync(file.fileno())


def make_folder(folder: Path) -> None:
    """Make a folder and its parents, and sync each new name to the disk."""
    if not folder.is_dir():
        make_folder(folder.parent)
        folder.mkdir(exist_ok=True)
        sync_folder(folder.parent)


def sync_folder(folder: Path) -> None:
    """Sync the names in a folder to the disk, where the system can."""
    try:
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            _sync(descriptor)
        finally:
            os.close(descriptor)
    except OSError as error:
        if error.errno not in _CANNOT_SYNC:
            raise


def rename(source: Path, target: Path) -> None:
    """Rename in one step, also over a file. The caller syncs the target's folder."""
    for pause in _RENAME_PAUSES:
        with suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(pause)
    source.replace(target)


def replace(target: Path, data: bytes) -> None:
    """Replace a file so that readers find either its old bytes or its new ones.

    The caller keeps other writers out.
    """
    draft = target.with_name(f".{target.name}.draft")
    try:
        write(draft, data)
        rename(draft, target)
    finally:
        draft.unlink(missing_ok=True)
    sync_folder(target.parent)


def _sync(descriptor: int) -> None:
    """Flush an open file or folder to the disk, through the drive's cache on macOS."""
    os.fsync(descriptor)
    if sys.platform == "darwin":
        import fcntl

        # There fsync stops at the drive's cache. Not every drive can go further.
        with suppress(OSError):
            fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)
