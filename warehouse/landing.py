"""Land a run: a folder of immutable Parquet files, committed by one rename."""

import hashlib
import io
import json
import secrets
import shutil
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from schemas.run import Run
from warehouse import layout
from warehouse.tables import stored_tables


@dataclass(frozen=True)
class Landed:
    run_id: str
    headlines: pl.DataFrame
    warnings: list[str]


def land(run: Run, root: Path) -> Landed:
    run_id = f"{run.started_at:%Y%m%d-%H%M%S}-{secrets.token_hex(3)}"
    tables = stored_tables(run, run_id)
    files = {f"{name}.parquet": table for name, table in tables.items()}
    files |= {f"inputs/{name}.parquet": each.table for name, each in run.inputs.items()}

    layout.create(root)
    draft = layout.staging_path(root)
    try:
        (draft / "inputs").mkdir(parents=True)
        hashes = {name: _write(draft / name, table) for name, table in files.items()}
        manifest = {"format": layout.FORMAT, "sha256": hashes}
        layout.write(draft / "manifest.json", json.dumps(manifest, indent=1).encode())
        draft.rename(root / layout.RUNS / run_id)
    finally:
        shutil.rmtree(draft, ignore_errors=True)
    headlines = tables["results"].drop_nulls("headline").sort("headline")
    return Landed(run_id, headlines, list(run.results.warnings))


def _write(path: Path, table: pl.DataFrame) -> str:
    buffer = io.BytesIO()
    table.write_parquet(buffer)
    layout.write(path, buffer.getvalue())
    return hashlib.sha256(buffer.getvalue()).hexdigest()
