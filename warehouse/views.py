"""The views over the runs: in `warehouse.duckdb` for analysts, in memory for our queries."""

import glob
import hashlib
import io
import os
import re
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from schemas.errors import InputError
from warehouse import copies, disk, layout

# DuckDB is imported where it is used: most landings find the views file up to date.
if TYPE_CHECKING:
    import duckdb

T = TypeVar("T")

_PAUSES = (0, 0.05, 0.1, 0.3)
_SQL = Path(__file__).parent / "sql"
_TABLE = re.compile(r"\{\{(\w+)\}\}")
_STAMP = "views.sha256"
# The one {{name}} that is no Parquet table, and the file that defines its views.
_LOG, _LOG_SQL = "log", _SQL / "1_log.sql"
_LOG_TEXTS = ("run_id", "scenario", "action", "label", "done_by", "done_at")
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
    define = partial(_definitions, root, run_ids)
    try:
        connection.execute(define().sql)
    except duckdb.IOException:
        # Defining a view opens its files. Some may be closed to this account, or just deleted.
        patiently(lambda: connection.execute(define(check_access=True).sql))
    return connection


def patiently(query: Callable[[], T]) -> T:
    """The outcome of a query, which is repeated if a run is deleted while it reads."""
    import duckdb

    for pause in _PAUSES:
        with suppress(duckdb.IOException):
            return query()
        time.sleep(pause)
    return query()


def log_views(root: Path) -> str:
    """The SQL that defines the views of the log, which read no run."""
    return _TABLE.sub(lambda _: _log_scan(root), _LOG_SQL.read_text("utf-8"))


def publish(root: Path) -> str | None:
    """Write the views file if it is missing or stale. Returns a warning if that cannot be."""
    definitions, lasting = _definitions(root, for_file=True)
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


def _definitions(
    root: Path,
    run_ids: Sequence[str] | None = None,
    *,
    for_file: bool = False,
    check_access: bool = False,
) -> _Definitions:
    """The SQL files in order, with each {{table}} replaced by a scan of the runs' copies.

    Views `for_file` refuse to answer from a copy of that file. With `check_access`, a view over
    files that this account may not read fails when it is queried, and not when it is defined.
    """
    script = "\n".join(path.read_text("utf-8") for path in sorted(_SQL.glob("*.sql")))
    runs = root / layout.RUNS
    aside = _ensure_empty_tables(root, script)

    def scan(table: str) -> str:
        if table == _LOG:
            return _log_scan(root, run_ids)
        name = f"{table}.parquet"
        empty = (aside or runs / layout.EMPTY_RUN) / name
        paths = [runs / run_id / name for run_id in dict.fromkeys(run_ids or ())]
        # A missing table that every run has must fail, and not pass for one with no rows.
        paths = [path for path in paths if table in layout.COMMON_TABLES or path.exists()]
        if check_access:
            for path in runs.glob(f"*/{name}") if run_ids is None else paths:
                if not os.access(path, os.R_OK) and path.exists():
                    return _refusing(_parquet([_exactly(empty)]), f"{path}: {layout.NOT_READABLE}")
        if run_ids is not None:
            return _parquet(map(_exactly, [empty, *paths]))
        every = f"{_exactly(runs)}/*/{name}"
        if aside:
            return _parquet([_exactly(empty), *[every] * any(runs.glob(f"*/{name}"))])
        return _parquet([every])

    if for_file:
        home = literal((root / layout.VIEWS_FILE).as_posix())
        guarded = _TABLE.sub(lambda table: copies.guarded(scan(table[1]), home), script)
        return _Definitions(copies.mark(home) + guarded, lasting=aside is None)
    return _Definitions(_TABLE.sub(lambda table: scan(table[1]), script), lasting=aside is None)


def _exactly(path: Path) -> str:
    """A glob pattern that matches this path alone."""
    return glob.escape(path.as_posix())


def _parquet(patterns: Iterable[str]) -> str:
    """A scan of the Parquet files that match these patterns."""
    files = ", ".join(map(literal, patterns))
    return f"read_parquet([{files}], union_by_name = true, hive_partitioning = false)"


def _refusing(empty: str, reason: str) -> str:
    """A scan with the columns of an empty one, which fails with this reason when it is read."""
    failing = f"(SELECT 1 WHERE error({literal(reason)}))"
    return f"(SELECT rows.* FROM {failing} LEFT JOIN {empty} AS rows ON true)"


def _log_scan(root: Path, run_ids: Sequence[str] | None = None) -> str:
    """A scan of the log's entries, with their file and their place in it. It may have no file."""
    files = literal(f"{_exactly(root / layout.RUNS)}/{layout.LOG}??????.json")
    texts = ", ".join(f'"{key}": "VARCHAR"' for key in _LOG_TEXTS)
    scan = f"""(
        SELECT filename, unnest(listed, recursive := true), generate_subscripts(listed, 1) AS place
        FROM (
            SELECT filename, from_json(content, '[{{{texts}}}]') AS listed FROM read_text({files})
        )
    )"""
    if run_ids is None:
        return scan
    return f"(FROM {scan} WHERE list_contains([{', '.join(map(literal, run_ids))}], run_id))"


def _ensure_empty_tables(root: Path, script: str) -> Path | None:
    """Give every table this release's columns, so that views bind on an earlier one's runs.

    If the warehouse cannot be written, the tables go to the folder that is returned.
    """
    folder = root / layout.RUNS / layout.EMPTY_RUN
    names = sorted(set(_TABLE.findall(script)) - {_LOG})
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
