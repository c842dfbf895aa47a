"""Where a report or an export may be written, and how: whole or not at all."""

import os
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from schemas.errors import InputError
from tasks.report.runs import Run
from warehouse import disk, layout


def target(stated: Path, suffixes: Sequence[str]) -> Path:
    """The absolute path for `--out`. Raises InputError if the file may not be written there."""
    path = stated.expanduser().resolve()
    if path.suffix.lower() not in suffixes:
        endings = " or ".join(suffixes)
        raise InputError(f"--out: found {str(stated)!r}; give a file that ends in {endings}")
    if path.is_dir():
        raise InputError(f"--out: {path} is a folder; give a file")
    for root in path.parents:
        inside = path.relative_to(root).parts[0].lower()
        own = (layout.VIEWS_FILE, layout.RUNS, layout.STAGING, layout.LOCKS)
        if inside in own and (root / layout.MARKER).is_file():
            raise InputError(f"--out: {path} belongs to the warehouse {root}; write elsewhere")
    nearest = next(folder for folder in path.parents if folder.exists())
    if not nearest.is_dir() or not os.access(nearest, os.W_OK):
        raise InputError(f"--out: {nearest} is not a writable folder; write elsewhere")
    return path


def spare_inputs(path: Path, runs: Sequence[Run]) -> None:
    """Raise InputError if writing to the path would replace an input of these runs."""
    for run in runs:
        for name, each in run.inputs.items():
            if Path(each.origin) == path:
                raise InputError(
                    f"--out: {path} is the input {name} of {run.scenario}; write elsewhere"
                )


@contextmanager
def drafted(path: Path) -> Iterator[Path]:
    """A temporary path beside the target, whose file replaces the target once complete."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".pensionflow-", dir=path.parent) as folder:
        draft = Path(folder) / f"draft{path.suffix}"
        yield draft
        with draft.open("rb+") as file:
            os.fsync(file.fileno())
        try:
            disk.rename(draft, path)
        except PermissionError:
            raise InputError(f"--out: {path} cannot be replaced; close it if it is open") from None
