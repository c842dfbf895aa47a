"""Land a run: a folder of immutable Parquet files, committed by one rename."""

import hashlib
import io
import secrets
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import polars as pl

from schemas.notes import Note
from schemas.run import Run
from warehouse import disk, layout, member_rows, permissions, staging
from warehouse.manifest import Manifest
from warehouse.permissions import Readers
from warehouse.tables import stored_tables


@dataclass(frozen=True)
class Landed:
    """A run that has just landed: its id, its headline figures, its notes and its sensitivities.

    `notes` may quote a member's cell, so they are for the terminal. `stored_notes` do not.
    """

    run_id: str
    headlines: pl.DataFrame
    notes: list[Note]
    stored_notes: list[Note]
    sensitivities: Sequence[Mapping[str, Any]] = ()


def land(run: Run, root: Path) -> Landed:
    """Store a computed run with its inputs in the warehouse, under a new id."""
    run_id = f"{run.started_at:%Y%m%d-%H%M%S}-{secrets.token_hex(3)}"
    stored = _without_quoted_cells(run)
    tables = stored_tables(stored, run_id)
    files = {f"{name}.parquet": table for name, table in tables.items()}
    files |= {layout.input_file(name): each.table for name, each in run.inputs.items()}
    readers = member_rows.readers_at_landing(run.inputs, run.results.details)
    commit(root, run_id, {name: _parquet(table) for name, table in files.items()}, readers)
    headlines = tables["results"].drop_nulls("headline").sort("headline")
    shifted = tables.get("sensitivities", pl.DataFrame()).to_dicts()
    return Landed(run_id, headlines, list(run.results.notes), list(stored.results.notes), shifted)


def _without_quoted_cells(run: Run) -> Run:
    """The run without the members' cells that its notes quote, since anyone may read notes."""
    personal = {
        name: replace(each, notes=[note.without_cells() for note in each.notes])
        for name, each in member_rows.personal_inputs(run.inputs).items()
    }
    notes = [n.without_cells() if n.subject in personal else n for n in run.results.notes]
    return replace(
        run, inputs={**run.inputs, **personal}, results=replace(run.results, notes=notes)
    )


def commit(
    root: Path,
    run_id: str,
    files: Mapping[str, bytes],
    member_files: Mapping[str, Readers] | None = None,
) -> None:
    """Write a run's files and their manifest into the warehouse, all or none.

    `member_files` has those who may read each file of member rows. Once this returns the run is
    on the disk. If it raises, the run is not in the warehouse.
    """
    member_files = member_files or {}
    hashes = {name: hashlib.sha256(data).hexdigest() for name, data in files.items()}
    manifest = Manifest(sha256=hashes, member_files=sorted(member_files) or None).encoded()
    folder = root / layout.RUNS / run_id
    try:
        staging.create(root)
        with staging.draft(root) as draft:
            (draft / "inputs").mkdir()
            for name, readers in member_files.items():
                permissions.create(draft / name, readers)
            for name, data in {**files, layout.MANIFEST: manifest}.items():
                disk.write(draft / name, data)
            disk.sync_folder(draft / "inputs")
            disk.sync_folder(draft)
            disk.rename(draft, folder)
            try:
                disk.sync_folder(folder.parent)
            except OSError:
                disk.rename(folder, draft)
                raise
    except OSError as error:
        raise OSError(error.errno, f"cannot write to {root}: {error.strerror or error}") from error


def _parquet(table: pl.DataFrame) -> bytes:
    """A table as the bytes of a Parquet file."""
    buffer = io.BytesIO()
    table.write_parquet(buffer)
    return buffer.getvalue()
