"""Check every run's files against the hashes that it landed with, and the log."""

import hashlib
import os
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import polars as pl

from schemas.errors import InputError
from warehouse import layout, log, member_rows
from warehouse.manifest import Manifest


class Fault(NamedTuple):
    """A problem with one file of a run."""

    run_id: str
    file: str
    problem: str


def run_folders(root: Path) -> list[Path]:
    """The folder of each run in the warehouse, the oldest first."""
    layout.require(root)
    return [root / layout.RUNS / run_id for run_id in sorted(layout.run_ids(root))]


def log_faults(root: Path) -> Iterator[Fault]:
    """The log's files that are missing or damaged, and the labelled runs that have vanished."""
    entries = []
    for file in log.files(root):
        try:
            entries += log.entries_in(file)
        except (InputError, OSError):
            yield Fault("", file.name, "unreadable" if file.exists() else "missing")
    held = layout.run_ids(root)
    for each in log.labels(entries):
        if each.run_id not in held:
            yield Fault(each.run_id, "", f"vanished, and labelled {each.scenario}@{each.label}")


def closed_files(folder: Path) -> list[str]:
    """The member files of a run that this account may not read, and so cannot check."""
    if all(os.access(path, os.R_OK) for path in folder.rglob("*.parquet")):
        return []
    try:
        return [f for f in member_rows.files_of(folder) if not os.access(folder / f, os.R_OK)]
    except (InputError, OSError):
        return []


def faults(folder: Path) -> Iterator[Fault]:
    """The faults of a run's folder: files missing, extra, changed or unreadable, or its name."""
    run_id = folder.name
    try:
        manifest = Manifest.of(folder)
    except (OSError, ValueError) as error:
        problem = "missing" if isinstance(error, FileNotFoundError) else "unreadable"
        yield Fault(run_id, layout.MANIFEST, problem)
        return
    if manifest.format != layout.FORMAT:
        yield Fault(run_id, layout.MANIFEST, f"format {manifest.format}")
        return
    expected = manifest.sha256
    found = {p.relative_to(folder).as_posix(): p for p in folder.rglob("*") if not p.is_dir()}
    names = {*expected, *found, "run.parquet"} - {layout.MANIFEST, *closed_files(folder)}
    problems = {name: _problem(found.get(name), expected.get(name)) for name in sorted(names)}
    if manifest.dropped:
        problems |= {name: "dropped" for name in manifest.member_files or () if name in found}
    yield from (Fault(run_id, name, problem) for name, problem in problems.items() if problem)
    # A copy of a run's folder has the right hashes, and doubles its rows in every view.
    if problems.get("run.parquet", "closed") is None:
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
