"""The questions that the command line asks of a warehouse."""

import glob
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

import duckdb

from schemas.errors import InputError, spans, suggest
from warehouse import layout, views

Connection = duckdb.DuckDBPyConnection
_KEY = "metric, segment, year, statistic"
# The mean first, then percentiles and thresholds by their number.
_ORDER = r"""metric, segment <> 'all', segment, year, regexp_extract(statistic, '^\D*'),
    try_cast(regexp_extract(statistic, '[\d.]+') AS DOUBLE)"""


class Table(NamedTuple):
    """The answer to a query: its column names and its rows."""

    columns: list[str]
    rows: list[tuple[Any, ...]]

    def records(self) -> list[dict[str, Any]]:
        """The rows as dictionaries."""
        return [dict(zip(self.columns, row, strict=True)) for row in self.rows]


class Selection(NamedTuple):
    """Which results to fetch: those of a metric, of a year, or the headlines."""

    metric: str | None = None
    year: int | None = None
    headlines: bool = False


@dataclass(frozen=True, kw_only=True)
class RunFilter:
    """Which runs to list. A `scenario` includes its grid's points. Days are in UTC, and count."""

    scenario: str | None = None
    model: str | None = None
    label: str | None = None
    since: date | None = None
    until: date | None = None


@contextmanager
def opened(root: Path, run_ids: Sequence[str] | None = None) -> Iterator[Connection]:
    """A connection with every view of the warehouse, over all its runs or only these."""
    with naming_damage(root), views.connect(root, run_ids) as connection:
        yield connection


@contextmanager
def opened_on(root: Path) -> Iterator[Connection]:
    """A quick connection with only `runs` and the labels, by which to find the runs needed.

    Defining every view opens every file of every run, which takes a second for 500 runs.
    """
    layout.require(root)
    folder = root / layout.RUNS
    if not any(folder.glob("*/run.parquet")):
        raise InputError(f"{root}: no run in the warehouse; run a scenario first")
    pattern = glob.escape(folder.as_posix())
    scan = "FROM read_parquet(?, union_by_name = true, hive_partitioning = false)"
    with naming_damage(root), duckdb.connect() as connection:
        fetch(connection, f"CREATE TABLE runs AS {scan}", [f"{pattern}/*/run.parquet"])
        connection.execute(views.log_views(root))
        yield connection


@contextmanager
def naming_damage(root: Path, copy: Path | None = None) -> Iterator[None]:
    """A context that turns DuckDB's error on a damaged file into an InputError.

    `copy` is where the runs are really read, if not in the warehouse itself.
    """
    try:
        yield
    except (duckdb.InvalidInputException, duckdb.IOException) as error:
        fault = str(error).replace((copy or root).as_posix(), root.as_posix())
        raise InputError(
            f"a run cannot be read; `pensionflow verify` tells which, and what to do\n  {fault}"
        ) from None


def fetch(connection: Connection, query: str, parameters: object = None) -> Table:
    """Run one of our own queries and return all its rows."""
    return views.patiently(lambda: _fetch_once(connection, query, parameters))


def _fetch_once(connection: Connection, query: str, parameters: object = None) -> Table:
    cursor = connection.execute(query, parameters)
    return Table([column[0] for column in cursor.description or []], cursor.fetchall())


def sql(connection: Connection, query: str) -> Table:
    """Run a user's query. Raises InputError if it is empty or DuckDB refuses it."""
    try:
        if not (statements := connection.extract_statements(query)):
            raise InputError('the query is empty; try "SELECT * FROM runs"')
        only_reads = all(each.type == duckdb.StatementType.SELECT for each in statements)
        return fetch(connection, query) if only_reads else _fetch_once(connection, query)
    except duckdb.Error as error:
        raise InputError(str(error)) from None


def runs(connection: Connection, wanted: RunFilter | None = None) -> Table:
    """The list of runs, the newest first."""
    return fetch(
        connection,
        """SELECT run_id, scenario, model, date_trunc('second', started_at) AS started_at,
            round(duration_seconds, 1) AS duration_seconds, len(warnings) AS warnings,
            coalesce(labels, []) AS labels, started_by, overrides
        FROM runs LEFT JOIN (
            SELECT run_id, list(label ORDER BY label) AS labels FROM run_labels GROUP BY run_id
        ) USING (run_id)
        WHERE ($scenario IS NULL OR scenario = $scenario
                OR starts_with(scenario, rtrim($scenario, '/') || '/'))
            AND model = coalesce($model, model)
            AND ($label IS NULL OR list_contains(labels, $label))
            AND ($since IS NULL OR runs.started_at::DATE >= $since)
            AND ($until IS NULL OR runs.started_at::DATE <= $until)
        ORDER BY runs.started_at DESC, run_id DESC""",
        asdict(wanted or RunFilter()),
    )


def find_run(connection: Connection, reference: str) -> dict[str, Any]:
    """A run by its id, a scenario's newest run, or the run of SCENARIO@LABEL.

    A scenario or a grid whose own name has an @ comes first.
    """
    found = fetch(
        connection,
        """SELECT * FROM runs WHERE $1 IN (run_id, scenario)
        ORDER BY run_id = $1 DESC, started_at DESC, run_id DESC LIMIT 1""",
        [reference],
    )
    if found.rows:
        return found.records()[0]
    names = [name for (name,) in fetch(connection, "SELECT DISTINCT scenario FROM runs").rows]
    grid = sorted(name for name in names if name.startswith(f"{reference}/"))
    if not grid and (marked := labelled(connection, reference)):
        if reference in marked:
            return find_run(connection, marked[reference])
        grid = list(marked)
    if grid:
        raise InputError("\n  ".join([f"{reference!r} is a grid; name its runs:", *grid]))
    if "@" in reference:
        query = "SELECT scenario || '@' || label FROM run_labels"
        held = [name for (name,) in fetch(connection, query).rows]
        hint = suggest(reference, held) if held else "no run has a label"
    else:
        hint = suggest(reference, names) if names else "run a scenario first"
    raise InputError(f"no run or scenario {reference!r} in the warehouse; {hint}")


def labels_of(connection: Connection, run_ids: Sequence[str]) -> dict[str, list[str]]:
    """Each run's labels, in alphabetical order."""
    rows = fetch(connection, "SELECT run_id, label FROM run_labels ORDER BY label").rows
    return {each: [label for run_id, label in rows if run_id == each] for each in run_ids}


def labelled(connection: Connection, reference: str) -> dict[str, str]:
    """The ids that NAME@LABEL stands for, by SCENARIO@LABEL: of that scenario, else of that grid.

    Raises InputError if such a run has vanished, since no other may stand in for it.
    """
    name, _, label = reference.rpartition("@")
    if not name:
        return {}
    query = """SELECT mark.scenario, run_id, started_at
        FROM run_labels AS mark LEFT JOIN runs USING (run_id)
        WHERE label = $2
            AND (mark.scenario = $1 OR starts_with(mark.scenario, rtrim($1, '/') || '/'))
        QUALIFY (mark.scenario = $1) = bool_or(mark.scenario = $1) OVER ()
        ORDER BY position"""
    rows = fetch(connection, query, [name, label]).rows
    for scenario, run_id, started_at in rows:
        if started_at is None:
            raise InputError(
                f"{scenario}@{label} is run {run_id}, which has vanished from the warehouse; "
                "restore its folder from a backup"
            )
    return {f"{scenario}@{label}": run_id for scenario, run_id, _ in rows}


def about(connection: Connection, run_id: str) -> tuple[Table, Table]:
    """A run's parameters and inputs."""
    return (
        fetch(connection, "SELECT key, value FROM run_parameters WHERE run_id = ?", [run_id]),
        fetch(connection, "SELECT name, origin, sha256 FROM run_inputs WHERE run_id = ?", [run_id]),
    )


def results(connection: Connection, run_ids: Sequence[str], selection: Selection) -> Table:
    """The selected results of these runs. With `headlines`, those that head any of them."""
    ids = list(run_ids)
    if selection.headlines:
        query = f"""SELECT run_id, {_KEY}, value, std_error, unit FROM results JOIN (
                SELECT {_KEY}, min((list_position($1, run_id), position)) AS place
                FROM headlines WHERE list_contains($1, run_id) GROUP BY ALL
            ) USING ({_KEY}) WHERE list_contains($1, run_id) ORDER BY place"""
        return fetch(connection, query, [ids])
    table = fetch(
        connection,
        f"""SELECT run_id, {_KEY}, value, std_error, unit FROM results
        WHERE list_contains($1, run_id) AND metric = coalesce($2, metric)
            AND year = coalesce($3, year) ORDER BY {_ORDER}""",
        [ids, selection.metric, selection.year],
    )
    if not table.rows:
        raise _nothing_selected(connection, ids, selection)
    return table


def _nothing_selected(connection: Connection, ids: list[str], selection: Selection) -> InputError:
    """The error for a selection with no result, which says what the runs do have."""
    query = "SELECT DISTINCT metric, year FROM results WHERE list_contains(?, run_id)"
    held = fetch(connection, query, [ids]).rows
    metrics = {metric for metric, _ in held}
    if selection.metric is not None and selection.metric not in metrics:
        return InputError(
            f"--metric: found {selection.metric!r}; {suggest(selection.metric, metrics)}"
        )
    years = spans(year for metric, year in held if selection.metric in (None, metric))
    return InputError(f"--year: found {selection.year}; there are results for {years}")
