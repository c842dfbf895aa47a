"""Everything about a few chosen runs, for a report or an export."""

import glob
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import duckdb

from schemas.errors import InputError
from warehouse import layout, queries, views

Connection = duckdb.DuckDBPyConnection
# What every run stores. Its other tables are its model's details.
_COMMON = ("run", "parameters", "inputs", "metrics", "results")
_UNREADABLE = "a run cannot be read; `pensionflow verify` tells which, and what to do"


def records(connection: Connection, query: str, *parameters: object) -> list[dict[str, Any]]:
    cursor = connection.execute(query, parameters)
    columns = [column[0] for column in cursor.description or []]
    return [dict(zip(columns, row, strict=True)) for row in cursor.fetchall()]


def identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def literal(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"


def view_names(connection: Connection) -> dict[str, str]:
    """With their comments."""
    query = "SELECT view_name, coalesce(comment, '') FROM duckdb_views() WHERE NOT internal"
    return dict(connection.execute(f"{query} ORDER BY view_oid").fetchall())


def row_count(connection: Connection, view: str) -> int:
    return int(records(connection, f"SELECT count(*) AS n FROM {identifier(view)}")[0]["n"])


def personal_views(connection: Connection) -> list[str]:
    """Those that have a row about a member."""
    query = "SELECT table_name FROM duckdb_columns() WHERE column_name = 'member_id' ORDER BY 1"
    return [view for (view,) in connection.execute(query).fetchall() if row_count(connection, view)]


def run_ids(root: Path, references: Sequence[str]) -> list[str]:
    """In the order given, each once. A grid's name stands for the newest run of each point."""
    landed = _landed(root)
    newest, known = dict(landed), {run_id for _, run_id in landed}
    found: list[str] = []
    for reference in references:
        if reference in known:
            found.append(reference)
        elif reference in newest:
            found.append(newest[reference])
        elif grid := [run for name, run in newest.items() if name.startswith(f"{reference}/")]:
            found += grid
        else:
            with queries.opened(root) as connection:
                found.append(queries.find_run(connection, reference)["run_id"])
    return list(dict.fromkeys(found))


def _landed(root: Path) -> list[tuple[str, str]]:
    """Each run's scenario and id, oldest first. Defining the views would read every file."""
    layout.require(root)
    if not (files := [str(file) for file in (root / layout.RUNS).glob("*/run.parquet")]):
        return []
    query = """SELECT scenario, run_id FROM read_parquet(?, hive_partitioning = false)
        ORDER BY started_at, run_id"""
    try:
        with duckdb.connect() as connection:
            return connection.execute(query, [list(map(glob.escape, files))]).fetchall()
    except duckdb.Error as error:
        raise InputError(f"{_UNREADABLE}\n  {error}") from None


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
                if lost := [name for name in _COMMON if name not in files]:
                    raise InputError(f"{source}: {lost[0]}.parquet is missing; restore the folder")
                if details is not None:
                    files = {name: files[name] for name in (*_COMMON, *details) if name in files}
            for file in files.values():
                shutil.copyfile(file, target / file.name)
        try:
            with views.connect(copy) as connection:
                yield connection
        except duckdb.InvalidInputException as error:
            fault = str(error).replace(copy.as_posix(), root.as_posix())
            raise InputError(f"{_UNREADABLE}\n  {fault}") from None
