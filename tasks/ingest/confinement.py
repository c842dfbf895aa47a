"""The folders to which file reading is confined during a run that the service was asked for.

Without that, a caller could read whatever the service's account can.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from schemas.errors import InputError

# For the whole process, not a context, so that no thread escapes it.
_walls: list[tuple[Path, ...]] = []


@contextmanager
def only_inside(*folders: Path) -> Iterator[None]:
    """A context in which the whole process may read inputs from these folders only."""
    _walls.append(tuple(folder.resolve() for folder in folders))
    try:
        yield
    finally:
        _walls.pop()


def allowed(path: Path) -> Path:
    """The path to open, or an error if it is outside the permitted folders.

    Call this before looking at the path, so that a caller does not learn whether a file exists.
    """
    if not _walls:
        return path
    real = Path(os.path.realpath(path))
    if not any(real.is_relative_to(folder) for folder in _walls[-1]):
        raise InputError(
            f"{path}: outside the workspace, where a run of the service may not read; "
            f"copy the file into {_walls[-1][0]}"
        )
    return real
