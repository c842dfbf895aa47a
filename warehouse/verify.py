"""Check every run's files against the hashes that it landed with."""

import hashlib
import json
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import polars as pl

from warehouse import layout


class Fault(NamedTuple):
    """A problem with one file of a run."""

    run_id: str
    file: str
    problem: str


def run_folders(root: Path) -> list[Path]:
    """The folder of each run in the warehouse, the oldest first."""
    layout.require(root)
    folders = (path for path in (root / layout.RUNS).iterdir() if path.is_dir())
    return sorted(folder for folder in folders if folder.name != layout.EMPTY_RUN)


def faults(folder: Path) -> Iterator[Fault]:
    """The faults of a run's folder: files missing, extra, changed or unreadable, or its name."""
    run_id = folder.name
    try:
        manifest = json.loads((folder / layout.MANIFEST).read_bytes())
        expected = dict(manifest["sha256"])
        if manifest["format"] != layout.FORMAT:
            yield Fault(run_id, layout.MANIFEST, f"format {manifest['format']}")
            return
    except FileNotFoundError:
        yield Fault(run_id, layout.MANIFEST, "missing")
        return
    except (OSError, ValueError, KeyError, TypeError):
        yield Fault(run_id, layout.MANIFEST, "unreadable")
        return
    found = {p.relative_to(folder).as_posix(): p for p in folder.rglob("*") if not p.is_dir()}
    names = sorted({*expected, *found, "run.parquet"} - {layout.MANIFEST})
    problems = {name: _problem(found.get(name), expected.get(name)) for name in names}
    yield from (Fault(run_id, name, problem) for name, problem in problems.items() if problem)
    # A copy of a run's folder has the right hashes, and doubles its rows in every view.
    if not problems["run.parquet"]:
        own = pl.read_parquet(found["run.parquet"].read_bytes())["run_id"][0]
        if own != run_id:
            yield Fault(run_id, "run.parquet", f"belongs to {own}")


def _problem(path: Path | None, sha256: str | None) -> str | None:
    """What is wrong with a file, given the hash that it should have; None if nothing is."""
    if path is None:
        return "missing"
    if sha256 is None:
        return "extra"
    try:
        with path.open("rb") as file:
            return None if hashlib.file_digest(file, "sha256").hexdigest() == sha256 else "changed"
    except OSError:
        return "unreadable"
