"""Who may read a file, so that a copy of personal data is no more readable than its source."""

import os
import stat
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

_ACL = "system.posix_acl_access"


class Readers(NamedTuple):
    """Who may read a file besides its owner: everyone, one group, or nobody."""

    everyone: bool = False
    group: int | None = None


EVERYONE = Readers(everyone=True)
OWNER = Readers()


def readers_of(file: Path) -> Readers:
    """Who may read a file, given its mode and those of the folders above it. In doubt, nobody."""
    try:
        file = file.resolve(strict=True)
        folders = (_admitted(folder, stat.S_IXGRP, stat.S_IXOTH) for folder in file.parents)
        return common([_admitted(file, stat.S_IRGRP, stat.S_IROTH), *folders])
    except OSError:
        return OWNER


def common(readers: Iterable[Readers]) -> Readers:
    """Those who are among each of these readers. Two groups leave nobody."""
    limits = set(readers) - {EVERYONE}
    return OWNER if len(limits) > 1 else next(iter(limits), EVERYONE)


def create(file: Path, readers: Readers) -> None:
    """Make an empty file that at no moment has other readers than these."""
    if readers != EVERYONE:
        file.touch(mode=0o600, exist_ok=False)
        # The folder is new too, so its mode shows whether the umask lets a group read.
        if readers.group is not None and file.parent.stat().st_mode & stat.S_IRGRP:
            _share(file, readers.group)


def limit(file: Path, readers: Readers) -> None:
    """Take a file from all but these readers. Nobody gains by it."""
    own = _admitted(file, stat.S_IRGRP, stat.S_IROTH)
    if readers != EVERYONE:
        file.chmod(0o600)
        if (group := common([own, readers]).group) is not None:
            _share(file, group)


def exceeds(file: Path, readers: Readers) -> bool:
    """Whether someone other than its owner and these readers may be able to read a file."""
    # An access list may name anyone, up to what the group's bits allow.
    listed = _has_access_list(file) and file.stat().st_mode & (stat.S_IRGRP | stat.S_IROTH)
    own = EVERYONE if listed else readers_of(file)
    return common([own, readers]) != own


def _admitted(path: Path, group_bit: int, others_bit: int) -> Readers:
    """Whom the mode of one file or folder admits."""
    status = path.stat()
    if not status.st_mode & group_bit or _has_access_list(path):
        return OWNER
    return EVERYONE if status.st_mode & others_bit else Readers(group=status.st_gid)


def _has_access_list(path: Path) -> bool:
    """Whether a POSIX access control list overrules the mode."""
    if sys.platform == "linux":
        with suppress(OSError):
            return _ACL in os.listxattr(path)
    return False


def _share(file: Path, group: int) -> None:
    """Let a group read a private file. It stays private if its owner is not in that group."""
    if sys.platform != "win32":
        with suppress(OSError):
            os.chown(file, -1, group)
            # A list inherited from the folder would come into force with the group's bits.
            if sys.platform == "linux" and _has_access_list(file):
                os.removexattr(file, _ACL)
            file.chmod(0o640)
