"""The figures of several runs side by side, in which only money of one kind shares a row."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from schemas.figures import is_chance, is_within_noise
from schemas.metrics import Metric, unlike
from warehouse import queries
from warehouse.definitions import metrics_of
from warehouse.queries import Connection, Selection, Table
from warehouse.references import Named

# A row of `queries.results`, and its metric, segment and year, with or without its statistic.
_Result = tuple[Any, ...]
_Key = tuple[Any, ...]


class Row(NamedTuple):
    """One figure in each run, or None where a run lacks it or has it in another unit.

    `definition` is set if the runs have this metric in several units, and tells which this is.
    `std_error` is that of the difference between two runs. `is_repeated` marks a deterministic
    value that also stands in the row of another run's mean.
    """

    metric: str
    segment: str
    year: int
    statistic: str
    unit: str
    values: list[float | None]
    definition: Metric | None
    std_error: float | None = None
    is_repeated: bool = False

    @property
    def change(self) -> tuple[float | None, float | None]:
        """Of two runs, the difference b - a, and that over the size of a; None if undefined."""
        a, b = self.values
        if a is None or b is None:
            return None, None
        return b - a, (b - a) / abs(a) if a else None

    @property
    def within_noise(self) -> bool | None:
        """Whether two runs' difference is within two errors of zero; None if it has no error."""
        difference, error = self.change[0], self.std_error
        return None if difference is None or error is None else is_within_noise(difference, error)


class Comparison(NamedTuple):
    """The rows of a comparison, and a sentence for each reason why some do not pair up."""

    names: list[str]
    rows: list[Row]
    warnings: list[str]

    def table(self) -> Table:
        """The rows as `csv` and `json` give them. Two runs get the `compare` macro's columns.

        If any money is set apart, each row ends with its currency and price level.
        """
        is_pair = len(self.names) == 2
        is_marked = any(row.definition and row.definition.price_level for row in self.rows)
        columns = ["metric", "segment", "year", "statistic", "unit"]
        columns += ["value_a", "value_b", "difference", "relative"] if is_pair else self.names
        columns += ["std_error", "within_noise"] * is_pair
        columns += ["currency", "price_level"] * is_marked
        rows = []
        for row in self.rows:
            cells = (row.metric, row.segment, row.year, row.statistic, row.unit, *row.values)
            money = row.definition
            marks = (money.currency, money.price_level) if money else (None, None)
            change = (*row.change, row.std_error, row.within_noise) if is_pair else ()
            rows.append((*cells, *change, *marks * is_marked))
        return Table(columns, rows)


def compare(connection: Connection, runs: Sequence[Named], selection: Selection) -> Comparison:
    """The selected figures of these runs."""
    ids = [run.run_id for run in runs]
    metrics = metrics_of(connection, ids)
    centres = _values_and_means(connection, ids)
    found = list(_with_means(queries.results(connection, ids, selection).rows, centres))
    errors = _errors(connection, ids)
    selected = {metric for _, metric, *_ in found}
    obstacles = obstacles_among([(run.name, metrics[run.run_id]) for run in runs], selected)
    apart = {metric for names in obstacles.values() for metric in names}
    rows: dict[tuple[Any, ...], Row] = {}
    for run_id, metric, segment, year, statistic, value, _, unit in found:
        own = metrics[run_id][metric] if metric in apart and not is_chance(statistic) else None
        row = rows.setdefault(
            (metric, segment, year, statistic, unit, own and own.full_unit),
            Row(metric, segment, year, statistic, unit, [None] * len(ids), own),
        )
        for position in (n for n, each in enumerate(ids) if each == run_id):
            row.values[position] = value
    listed = [
        row._replace(
            std_error=None if None in row.values else errors.get(row[:4]),
            is_repeated=row.statistic == "value" and row[:3] in centres,
        )
        for row in rows.values()
    ]
    return Comparison([run.name for run in runs], listed, sentences(obstacles))


def _values_and_means(connection: Connection, ids: list[str]) -> dict[_Key, list[_Result]]:
    """The results that are a value in some of these runs and a mean in others, all as means."""
    query = """SELECT run_id, metric, segment, year, 'mean', value, std_error, unit FROM results
        WHERE list_contains(?, run_id) AND statistic IN ('value', 'mean')
        QUALIFY count(DISTINCT statistic) OVER (PARTITION BY metric, segment, year) = 2
        ORDER BY statistic DESC"""
    found: dict[_Key, list[_Result]] = {}
    for row in queries.fetch(connection, query, [ids]).rows:
        found.setdefault(row[1:4], []).append(row)
    return found


def _with_means(found: list[_Result], centres: Mapping[_Key, list[_Result]]) -> Iterator[_Result]:
    """Yield the selected results, and after a value or a mean the other runs' to go beside it."""
    for row in found:
        yield row
        if row[4] in ("value", "mean"):
            yield from centres.get(row[1:4], ())


def _errors(connection: Connection, ids: list[str]) -> dict[_Key, float]:
    """The standard error of each difference that has one, if there are two runs."""
    if len(ids) != 2:
        return {}
    query = """SELECT metric, segment, year, statistic, std_error FROM compare(?, ?)
        WHERE std_error IS NOT NULL"""
    return {row[:4]: row[4] for row in queries.fetch(connection, query, ids).rows}


def obstacles_among(
    runs: Sequence[tuple[str, Mapping[str, Metric]]], only: set[str] | None = None
) -> dict[str, list[str]]:
    """The metrics that named runs have in different units, under the clause that says how."""
    firsts: dict[str, dict[str, tuple[str, Metric]]] = {}
    for name, metrics in runs:
        for metric, definition in metrics.items():
            if only is None or metric in only:
                firsts.setdefault(metric, {}).setdefault(definition.full_unit, (name, definition))
    obstacles: dict[str, list[str]] = {}
    for metric, by_unit in firsts.items():
        first, *others = by_unit.values()
        for other in others:
            obstacles.setdefault(unlike(*first, *other), []).append(metric)
    return obstacles


def sentences(obstacles: Mapping[str, Sequence[str]]) -> list[str]:
    """A sentence for each obstacle, which names the metrics that it keeps apart."""
    return [f"Not compared ({', '.join(names)}): {why}." for why, names in obstacles.items()]
