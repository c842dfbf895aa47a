"""Export runs as one DuckDB file that needs nothing else."""

from pathlib import Path

import duckdb

from schemas.errors import InputError
from warehouse.extracts import identifier, records, view_names
from warehouse.queries import Connection
from warehouse.views import literal


def require_closed(path: Path) -> None:
    """Raise InputError if the database at this path is in use.

    Replacing a database under a client, or beside its old log, can corrupt it.
    """
    busy = path.with_name(f"{path.name}.wal").exists()
    if path.exists() and not busy:
        try:
            duckdb.connect(path).close()
        except duckdb.Error as error:
            # Anything else is no database, and can be replaced like any file.
            busy = any(word in str(error).lower() for word in ("lock", "open in", "connection"))
    if busy:
        raise InputError(f"--out: {path} is in use; close its clients, or write elsewhere")


def write_database(connection: Connection, path: Path) -> None:
    """Write each view as a table of a new database, with the comments and macros."""
    query = """SELECT table_name, column_name, comment FROM duckdb_columns()
        WHERE database_name = 'memory' AND NOT internal AND comment IS NOT NULL"""
    columns = records(connection, query)
    views = view_names(connection)
    # Clients of DuckDB 1.x cannot open a later storage version.
    connection.execute(f"ATTACH {literal(str(path))} AS export (STORAGE_VERSION 'v1.2.0')")
    connection.execute("COPY FROM DATABASE memory TO export (SCHEMA)")
    for view in views:
        connection.execute(f"DROP VIEW export.{identifier(view)}")
    for view, comment in views.items():
        name = identifier(view)
        connection.execute(f"CREATE TABLE export.{name} AS FROM memory.{name}")
        connection.execute(f"COMMENT ON TABLE export.{name} IS {literal(comment)}")
    for each in columns:
        column = f"export.{identifier(each['table_name'])}.{identifier(each['column_name'])}"
        connection.execute(f"COMMENT ON COLUMN {column} IS {literal(each['comment'])}")
    connection.execute("CHECKPOINT export; DETACH export")
