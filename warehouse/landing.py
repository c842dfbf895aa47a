"""Land a run: a folder of immutable Parquet files, committed by one rename."""

import hashlib
import io
import json
import secrets
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from schemas.notes import Note
from schemas.run import Run
from warehouse import disk, layout, staging
from warehouse.tables import stored_tables


@dataclass(frozen=True)
class Landed:
    """A run that has just landed: its id, its headline figures and its notes."""

    run_id: str
    headlines: pl.DataFrame
    notes: list[Note]


def land(run: Run, root: Path) -> Landed:
    """Store a computed run with its inputs in the warehouse, under a new id."""
    run_id = f"{run.started_at:%Y%m%d-%H%M%S}-{secrets.token_hex(3)}"
    tables = stored_tables(run, run_id)
    files = {f"{name}.parquet": table for name, table in tables.items()}
    files |= {f"inputs/{name}.parquet": each.table for name, each in run.inputs.items()}
    commit(root, run_id, {name: _parquet(table) for name, table in files.items()})
    headlines = tables["results"].drop_nulls("headline").sort("headline")
    return Landed(run_id, headlines, list(run.results.notes))


def commit(root: Path, run_id: str, files: Mapping[str, bytes]) -> None:
    """Write a run's files and their manifest into the warehouse, all or none.

    Once this returns the run is on the disk. If it raises, the run is not in the warehouse.
    """
    hashes = {name: hashlib.sha256(data).hexdigest() for name, data in files.items()}
    manifest = json.dumps({"format": layout.FORMAT, "sha256": hashes}, indent=1).encode()
    folder = root / layout.RUNS / run_id
    try:
        staging.create(root)
        with staging.draft(root) as draft:
            (draft / "inputs").mkdir()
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
