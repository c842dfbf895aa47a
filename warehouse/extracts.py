"""The views over a few chosen runs alone, for a report or an export."""

import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from schemas.errors import InputError
from warehouse import layout, log, queries, views
from warehouse.queries import Connection


def records(connection: Connection, query: str, *parameters: object) -> list[dict[str, Any]]:
    """A query's rows as dictionaries."""
    return queries.fetch(connection, query, parameters).records()


def identifier(name: str) -> str:
    """A name quoted for SQL."""
    return '"' + name.replace('"', '""') + '"'


def view_names(connection: Connection) -> dict[str, str]:
    """The comment of each view by its name, in the order of their definition."""
    query = "SELECT view_name, coalesce(comment, '') FROM duckdb_views() WHERE NOT internal"
    return dict(connection.execute(f"{query} ORDER BY view_oid").fetchall())


def row_count(connection: Connection, view: str) -> int:
    """The number of rows in a view."""
    return int(records(connection, f"SELECT count(*) AS n FROM {identifier(view)}")[0]["n"])


def personal_views(connection: Connection) -> list[str]:
    """The names of the views that have a row about a member."""
    query = "SELECT table_name FROM duckdb_columns() WHERE column_name = 'member_id' ORDER BY 1"
    return [view for (view,) in connection.execute(query).fetchall() if row_count(connection, view)]


@contextmanager
def only(root: Path, ids: Sequence[str], details: Sequence[str] | None) -> Iterator[Connection]:
    """The views over a copy of these runs, with the named detail tables (None: all of them).

    So `latest_results` and `metrics` speak of these runs alone, and no query reads the others.
    """
    layout.require(root)
    with tempfile.TemporaryDirectory(prefix="pensionflow-") as folder:
        copy = Path(folder)
        shutil.copyfile(root / layout.MARKER, copy / layout.MARKER)
        for run_id in (layout.EMPTY_RUN, *ids):
            source, target = root / layout.RUNS / run_id, copy / layout.RUNS / run_id
            target.mkdir(parents=True)
            files = {file.stem: file for file in source.glob("*") if file.is_file()}
            if run_id != layout.EMPTY_RUN:
                if lost := [name for name in layout.COMMON_TABLES if name not in files]:
                    raise InputError(f"{source}: {lost[0]}.parquet is missing; restore the folder")
                if details is not None:
                    wanted = (*layout.COMMON_TABLES, "notes", *details)
                    files = {name: files[name] for name in wanted if name in files}
            for file in files.values():
                try:
                    shutil.copyfile(file, target / file.name)
                except PermissionError:
                    advice = "--no-details leaves them out"
                    raise InputError(f"{file}: {layout.NOT_READABLE}, and {advice}") from None
        log.append(copy, [entry for entry in log.read(root) if entry.run_id in ids])
        with queries.naming_damage(root, copy), views.connect(copy) as connection:
            yield connection
