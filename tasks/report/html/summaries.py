"""The report's tables of figures."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import NamedTuple

from schemas.figures import is_within_noise
from schemas.language import tr
from schemas.metrics import Series
from tasks.models.shared.exhibits import Row, Table, milestones
from tasks.models.shared.run_figures import Point
from tasks.report.groups import Group
from tasks.report.runs import Run
from tasks.report.text import finding, words

_MOST_HEADLINES, _WIDEST_LEDGER, _MOST_ROWS = 5, 10, 24


class Cell(NamedTuple):
    """One run's headline figure as text, with its change from the reference and its error."""

    text: str
    change: str = ""
    error: str = ""


class Line(NamedTuple):
    """A row of the headline table: one figure, in each run."""

    title: str
    unit: str
    cells: dict[Run, Cell]


class Block(NamedTuple):
    """Rows of the yearly table: one series, in each run."""

    title: str
    unit: str
    rows: dict[Run, list[str]]


class Yearly(NamedTuple):
    """A table of series in a few chosen years."""

    title: str
    years: list[int]
    blocks: list[Block]


def in_tables(lines: Sequence[Line]) -> list[Sequence[Line]]:
    """The headline figures split into as few tables as fit a page, about equally wide."""
    count = math.ceil(len(lines) / _MOST_HEADLINES)
    return [lines[len(lines) * n // count : len(lines) * (n + 1) // count] for n in range(count)]


def headline_lines(group: Group) -> list[Line]:
    """The headline figures of a group, each with a cell for every run that has it."""
    keys = dict.fromkeys(key for held in finding.headlines(group).values() for key in held)
    lines = []
    for series, year in keys:
        unit = group.unit(series)
        points = {run: p for run in group.runs if (p := run.results.get(series, {}).get(year))}
        alike = (key for key in keys if key[0][:2] == series[:2] and group.unit(key[0]) == unit)
        values = [run.values(other).get(then, 0) for other, then in alike for run in group.runs]
        scale = words.scale(values, unit, group.prices(series))
        base, cells = points.get(group.runs[0]), {}
        for run, point in points.items():
            cells[run] = Cell(
                scale.number(point.value),
                _change(base, point, scale) if base and point is not base else "",
                scale.error(point.std_error) if point.std_error else "",
            )
        lines.append(Line(group.dated(series, year), scale.label, cells))
    return lines


def _change(base: Point, point: Point, scale: words.Scale) -> str:
    """A figure's difference from the reference's, with its error and the mark of a small one."""
    difference, error = point.value - base.value, point.error_from(base)
    if not error:
        return scale.change(difference)
    change = scale.change(difference) + "*" * is_within_noise(difference, error)
    return tr("{change} (s.e. {error})", change=change, error=scale.error(error))


def yearly(group: Group, shown: Sequence[Series]) -> list[Yearly]:
    """The tables by year of the series that were drawn."""
    wanted = [
        s for s in shown if s.metric not in (ledger.metric for ledger in group.presentation.ledgers)
    ]
    tables = [
        _yearly(title, group, [s for s in wanted if group.by_birth(s.metric) == birth])
        for title, birth in ((tr("By year"), False), (tr("By year of birth"), True))
    ]
    return [piece for table in tables for piece in _page_sized(table)]


def _page_sized(table: Yearly) -> Iterator[Yearly]:
    """A table in pieces of whole series, so that no page's end has to cut one."""
    piece: list[Block] = []
    for block in table.blocks:
        if piece and sum(len(each.rows) + 1 for each in [*piece, block]) > _MOST_ROWS:
            yield table._replace(blocks=piece)
            piece = []
        piece.append(block)
    if piece:
        yield table._replace(blocks=piece)


def ledgers(group: Group) -> Iterator[Table]:
    """The tables of segments by year that the model asks for, for each run."""
    for run, ledger in product(group.runs, group.presentation.ledgers):
        segments = [*run.segments(ledger.metric), "all"]
        held = {segment: run.values(Series(ledger.metric, segment), "mean") for segment in segments}
        years = list(held["all"])
        for start in range(0, len(years), _WIDEST_LEDGER):
            total = Series(ledger.metric)
            scale = words.scale(held["all"].values(), group.unit(total), group.prices(total))
            some = years[start : start + _WIDEST_LEDGER]
            rows = [
                Row(tr("Total"), _cells(values, some, scale), "total")
                if segment == "all"
                else Row(group.segment_label(segment), _cells(values, some, scale))
                for segment, values in held.items()
            ]
            title = group.text(ledger.title)
            if group.runs[1:]:
                title = tr(
                    "{title}: {run}", title=title, run=f"{group.letter(run)} {group.label(run)}"
                )
            yield Table(title, list(map(str, some)), rows, scale.label)


def _cells(values: Mapping[int, float], years: Sequence[int], scale: words.Scale) -> list[str]:
    """The values of these years as text, and empty where there is none."""
    return [scale.number(values[year]) if year in values else "" for year in years]


def _yearly(title: str, group: Group, wanted: Sequence[Series]) -> Yearly:
    """The table of the wanted series in a few chosen years."""
    metrics = list(dict.fromkeys(series.metric for series in wanted))
    ordered = sorted(dict.fromkeys(wanted), key=lambda series: metrics.index(series.metric))
    held = {s: {run: run.values(s) for run in group.holding(s)} for s in ordered}
    held = {s: runs for s, runs in held.items() if any(len(v) > 1 for v in runs.values())}
    spans = [sorted(values) for runs in held.values() for values in runs.values()]
    told = [year for series, year in group.runs[0].headlines if series in held][:3]
    shared_end = sorted(span[-1] for span in spans)[:1]
    years = milestones({year for span in spans for year in span}, [*told, *shared_end])
    blocks = []
    for series, runs in held.items():
        # Rows of one metric are read against each other, so they share a scale.
        alike = (
            s for s in held if s.metric == series.metric and group.unit(s) == group.unit(series)
        )
        listed = (v.get(year, 0) for s in alike for v in held[s].values() for year in years)
        scale = words.scale(listed, group.unit(series), group.prices(series))
        rows = {run: _cells(values, years, scale) for run, values in runs.items()}
        if any(any(row) for row in rows.values()):
            blocks.append(Block(group.heading(series), scale.label, rows))
    return Yearly(title, years, blocks)
