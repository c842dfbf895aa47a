"""The figures of several runs side by side, in which only money of one kind shares a row."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from schemas.figures import is_chance
from schemas.metrics import Metric, unlike
from warehouse import queries
from warehouse.definitions import metrics_of
from warehouse.queries import Connection, Selection, Table
from warehouse.references import Named


class Row(NamedTuple):
    """One figure in each run, or None where a run lacks it or has it in another unit.

    `definition` is set if the runs have this metric in several units, and tells which this is.
    """

    metric: str
    segment: str
    year: int
    statistic: str
    unit: str
    values: list[float | None]
    definition: Metric | None

    @property
    def change(self) -> tuple[float | None, float | None]:
        """Of two runs, the difference b - a, and that over the size of a; None if undefined."""
        a, b = self.values
        if a is None or b is None:
            return None, None
        return b - a, (b - a) / abs(a) if a else None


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
        columns += ["currency", "price_level"] * is_marked
        rows = []
        for row in self.rows:
            cells = (row.metric, row.segment, row.year, row.statistic, row.unit, *row.values)
            money = row.definition
            marks = (money.currency, money.price_level) if money else (None, None)
            rows.append((*cells, *(row.change if is_pair else ()), *marks * is_marked))
        return Table(columns, rows)


def compare(connection: Connection, runs: Sequence[Named], selection: Selection) -> Comparison:
    """The selected figures of these runs."""
    ids = [run.run_id for run in runs]
    metrics = metrics_of(connection, ids)
    found = queries.results(connection, ids, selection).rows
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
    return Comparison([run.name for run in runs], list(rows.values()), sentences(obstacles))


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
