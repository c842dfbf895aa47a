"""The views over the runs: in `warehouse.duckdb` for analysts, in memory for our queries."""

import glob
import hashlib
import re
from pathlib import Path
from typing import TYPE_CHECKING

from warehouse import layout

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


def connect(root: Path) -> "duckdb.DuckDBPyConnection":
    """The views in memory, which no client of the views file can block."""
    import duckdb

    layout.require(root)
    connection = duckdb.connect(config=_SETTINGS)
    connection.execute(_definitions(root))
    return connection


def publish(root: Path) -> str | None:
    """Write the views file if it is missing or stale. Returns a warning if it is in use."""
    definitions = _definitions(root)
    file, stamp = root / layout.VIEWS_FILE, root / _STAMP
    digest = hashlib.sha256(definitions.encode()).hexdigest()
    if file.exists() and stamp.exists() and stamp.read_text() == digest:
        return None
    import duckdb

    try:
        if file.exists():
            # In place: replacing the file under a client can corrupt it.
            _define(file, definitions)
        else:
            layout.publish(root, file, lambda draft: _define(draft, definitions))
    except duckdb.Error as error:
        return f"{file}: its views may be out of date ({error}); close its clients or delete it"
    stamp.write_text(digest)
    return None


def _literal(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"


def _define(file: Path, definitions: str) -> None:
    import duckdb

    with duckdb.connect(config=_SETTINGS) as connection:
        # Clients of DuckDB 1.x cannot open a later storage version.
        connection.execute(f"ATTACH {_literal(str(file))} AS warehouse (STORAGE_VERSION 'v1.2.0')")
        connection.execute(f"USE warehouse; BEGIN; {definitions} COMMIT; CHECKPOINT;")


def _definitions(root: Path) -> str:
    """The SQL files in order, with each {{table}} replaced by a scan of every run's copy."""
    runs = glob.escape((root / layout.RUNS).as_posix())

    def scan(table: re.Match[str]) -> str:
        _ensure_empty_table(root, table[1])
        files = _literal(f"{runs}/*/{table[1]}.parquet")
        return f"read_parquet({files}, union_by_name = true, hive_partitioning = false)"

    script = "\n".join(path.read_text("utf-8") for path in sorted(_SQL.glob("*.sql")))
    return _TABLE.sub(scan, script)


def _ensure_empty_table(root: Path, name: str) -> None:
    file = root / layout.RUNS / layout.EMPTY_RUN / f"{name}.parquet"
    if file.exists():
        return
    # Imported here, since a query would otherwise spend most of its time loading them.
    import polars as pl

    from schemas.results import column_types

    layout.create(root)
    layout.publish(root, file, pl.DataFrame(schema=column_types(name)).write_parquet)
