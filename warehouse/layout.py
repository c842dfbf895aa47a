"""The folder of a warehouse, and its format version."""

import json
import os
import secrets
from collections.abc import Callable
from pathlib import Path

from schemas.errors import InputError

FORMAT = 1
DEFAULT = "pensionflow-data"
MARKER = "format.json"
VIEWS_FILE = "warehouse.duckdb"
RUNS = "runs"
STAGING = "staging"
# A run folder of zero-row tables, so that no view's glob is ever empty.
EMPTY_RUN = "_empty"


def locate(stated: str | Path | None) -> Path:
    """The folder, also when given the views file in it."""
    path = Path(stated or os.environ.get("PENSIONFLOW_WAREHOUSE") or DEFAULT).expanduser().resolve()
    return path.parent if path.name == VIEWS_FILE else path


def require(root: Path) -> None:
    """Refuse a folder that is no warehouse, or one that a later release wrote."""
    marker = root / MARKER
    if not marker.is_file():
        raise InputError(f"{root}: no warehouse here; run a scenario first, or give --warehouse")
    try:
        found = json.loads(marker.read_text("utf-8"))["format"]
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{marker}: damaged; restore it from a backup") from None
    if found != FORMAT:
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


def create(root: Path) -> None:
    require_usable(root)
    for folder in (root / RUNS / EMPTY_RUN, root / STAGING):
        folder.mkdir(parents=True, exist_ok=True)
    if not (root / MARKER).exists():
        publish(
            root, root / MARKER, lambda path: write(path, json.dumps({"format": FORMAT}).encode())
        )


def staging_path(root: Path) -> Path:
    return root / STAGING / f"{os.getpid()}-{secrets.token_hex(4)}"


def publish(root: Path, target: Path, make: Callable[[Path], object]) -> None:
    """Make a file aside and move it in, so that nobody ever reads half of it."""
    draft = staging_path(root)
    try:
        make(draft)
        if not target.exists():
            draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def write(path: Path, data: bytes) -> None:
    with path.open("wb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())
