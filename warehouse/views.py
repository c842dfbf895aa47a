"""The views over the runs: in `warehouse.duckdb` for analysts, in memory for our queries."""

import glob
import hashlib
import io
import re
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from schemas.errors import InputError
from warehouse import disk, layout

# DuckDB is imported where it is used: most landings find the views file up to date.
if TYPE_CHECKING:
    import duckdb

_SQL = Path(__file__).parent / "sql"
_TABLE = re.compile(r"\{\{(\w+)\}\}")
_STAMP = "views.sha256"
# Never fetch an extension, and never read a variable of ours as if it were a table.
_SETTINGS: dict[str, str | bool | int | float | list[str]] = {
    "autoinstall_known_extensions": False,
    "python_enable_replacements": False,
}


def connect(root: Path, run_ids: Sequence[str] | None = None) -> "duckdb.DuckDBPyConnection":
    """A connection with the views in memory, which no client of the views file can block.

    With `run_ids` the views hold only those runs, and open no file of any other.
    """
    import duckdb

    layout.require(root)
    connection = duckdb.connect(config=_SETTINGS)
    connection.execute(_definitions(root, run_ids).sql)
    return connection


def publish(root: Path) -> str | None:
    """Write the views file if it is missing or stale. Returns a warning if that cannot be."""
    definitions, lasting = _definitions(root)
    file, stamp = root / layout.VIEWS_FILE, root / _STAMP
    if not lasting:
        return f"{file}: its views may be out of date, and the warehouse cannot be written"
    digest = hashlib.sha256(definitions.encode()).hexdigest().encode()
    if file.exists() and _holds(stamp, digest):
        return None
    import duckdb

    from warehouse import staging

    try:
        with staging.lock(root, "views"):
            if not file.exists():
                staging.publish(root, file, lambda draft: _define(draft, definitions))
            elif not _holds(stamp, digest):
                # In place: replacing the file under a client can corrupt it.
                _define(file, definitions)
            disk.replace(stamp, digest)
    except duckdb.Error as error:
        advice = "close its clients or delete it, then run `pensionflow runs`"
        return f"{file}: its views may be out of date ({error}); {advice}"
    except OSError as error:
        return f"{file}: its views may be out of date, and cannot be written ({error.strerror})"
    return None


def _holds(stamp: Path, digest: bytes) -> bool:
    """Whether a file exists with exactly these bytes."""
    return stamp.exists() and stamp.read_bytes() == digest


def literal(text: str) -> str:
    """A text quoted as an SQL string."""
    return "'" + text.replace("'", "''") + "'"


def _define(file: Path, definitions: str) -> None:
    """Create or replace the views in a database file, in one transaction."""
    import duckdb

    with duckdb.connect(config=_SETTINGS) as connection:
        # Clients of DuckDB 1.x cannot open a later storage version.
        connection.execute(f"ATTACH {literal(str(file))} AS warehouse (STORAGE_VERSION 'v1.2.0')")
        connection.execute(f"USE warehouse; BEGIN; {definitions} COMMIT; CHECKPOINT;")


class _Definitions(NamedTuple):
    """The SQL of the views, and whether the files that it reads outlast this process."""

    sql: str
    lasting: bool


def _definitions(root: Path, run_ids: Sequence[str] | None = None) -> _Definitions:
    """The SQL files in order, with each {{table}} replaced by a scan of the runs' copies."""
    script = "\n".join(path.read_text("utf-8") for path in sorted(_SQL.glob("*.sql")))
    runs = root / layout.RUNS
    aside = _ensure_empty_tables(root, script)

    def scan(table: re.Match[str]) -> str:
        name = f"{table[1]}.parquet"
        files = literal(f"{glob.escape(runs.as_posix())}/*/{name}")
        if run_ids is not None:
            paths = [runs / run_id / name for run_id in dict.fromkeys(run_ids)]
            # A missing table that every run has must fail, and not pass for one with no rows.
            paths = [path for path in paths if table[1] in layout.COMMON_TABLES or path.exists()]
            paths.insert(0, (aside or runs / layout.EMPTY_RUN) / name)
            files = f"[{', '.join(literal(glob.escape(path.as_posix())) for path in paths)}]"
        elif aside:
            empty = literal(glob.escape((aside / name).as_posix()))
            files = f"[{empty}, {files}]" if any(runs.glob(f"*/{name}")) else empty
        return f"read_parquet({files}, union_by_name = true, hive_partitioning = false)"

    return _Definitions(_TABLE.sub(scan, script), lasting=aside is None)


def _ensure_empty_tables(root: Path, script: str) -> Path | None:
    """Give every table this release's columns, so that views bind on an earlier one's runs.

    If the warehouse cannot be written, the tables go to the folder that is returned.
    """
    folder, names = root / layout.RUNS / layout.EMPTY_RUN, sorted(set(_TABLE.findall(script)))
    digest = hashlib.sha256(script.encode()).hexdigest().encode()
    if _holds(folder / _STAMP, digest) and all((folder / f"{n}.parquet").exists() for n in names):
        return None
    from warehouse import staging

    with suppress(OSError, InputError):
        staging.create(root)
        with staging.lock(root, "views"):
            for name, data in _empty_tables(names):
                if not _holds(folder / name, data):
                    disk.replace(folder / name, data)
            disk.replace(folder / _STAMP, digest)
        return None
    return Path(_set_aside(tuple(names)).name)


@cache
def _set_aside(names: tuple[str, ...]) -> tempfile.TemporaryDirectory[str]:
    """A temporary folder of empty tables, for a warehouse that cannot be written."""
    folder = tempfile.TemporaryDirectory()
    for name, data in _empty_tables(names):
        Path(folder.name, name).write_bytes(data)
    return folder


def _empty_tables(names: Iterable[str]) -> Iterator[tuple[str, bytes]]:
    """The file name and Parquet bytes of each of these tables, with no rows."""
    # Imported here, since a query would otherwise spend most of its time loading them.
    import polars as pl

    from schemas.results import column_types

    for name in names:
        buffer = io.BytesIO()
        pl.DataFrame(schema=column_types(name)).write_parquet(buffer)
        yield f"{name}.parquet", buffer.getvalue()
