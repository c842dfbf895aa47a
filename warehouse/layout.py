"""The folder of a warehouse, and its format version."""

import json
import os
from pathlib import Path

from schemas.errors import InputError

FORMAT = 1
DEFAULT = "pensionflow-data"
MARKER = "format.json"
VIEWS_FILE = "warehouse.duckdb"
RUNS = "runs"
STAGING = "staging"
LOCKS = "locks"
MANIFEST = "manifest.json"
# A run folder of zero-row tables, so that no view's glob is ever empty.
EMPTY_RUN = "_empty"
# In `runs/`: how the names of the log's files begin, and the file of a removal under way.
LOG = "_log-"
INTENT = "_removing.json"
# What every run of every release stores.
COMMON_TABLES = ("run", "parameters", "inputs", "metrics", "results")
NOT_READABLE = "this account may not read it; member rows are no more readable than their source"


def locate(stated: str | Path | None) -> Path:
    """The warehouse's folder: the one stated, that of the environment, or the default.

    The views file may be given in place of its folder.
    """
    path = Path(stated or os.environ.get("PENSIONFLOW_WAREHOUSE") or DEFAULT).expanduser().resolve()
    return path.parent if path.name == VIEWS_FILE else path


def input_file(name: str) -> str:
    """The path of a stored input within its run's folder."""
    return f"inputs/{name}.parquet"


def run_ids(root: Path) -> set[str]:
    """The names of the runs' folders."""
    return {path.name for path in (root / RUNS).iterdir() if path.is_dir()} - {EMPTY_RUN}


def require(root: Path) -> None:
    """Refuse a folder that is no warehouse, or one that a later release wrote."""
    marker = root / MARKER
    if not marker.is_file():
        raise InputError(f"{root}: no warehouse here; run a scenario first, or give --warehouse")
    try:
        found = json.loads(marker.read_text("utf-8"))["format"]
    except (ValueError, KeyError, TypeError):
        found = None
    if not isinstance(found, int) or found < 1:
        raise InputError(f"{marker}: damaged; restore it from a backup")
    if found > FORMAT:
        raise InputError(
            f"{root}: warehouse format {found}, and this release knows format {FORMAT}; "
            "upgrade pensionflow"
        )


def require_usable(root: Path) -> None:
    """Refuse, before any work is done, a place where no run could land."""
    if (root / MARKER).exists():
        require(root)
    nearest = next(path for path in (root, *root.parents) if path.exists())
    if not nearest.is_dir() or not os.access(nearest, os.W_OK):
        raise InputError(f"{nearest}: not a writable folder; give another --warehouse")
