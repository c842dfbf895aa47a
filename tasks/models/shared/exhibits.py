"""A report's tables, as text that is ready to print, and the three ways to lay figures out."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from schemas import amounts
from schemas.language import tr
from schemas.metrics import Series, Unit
from tasks.models.shared.run_figures import RunFigures, as_series

Style = Literal["", "heading", "part", "total"]


class Row(NamedTuple):
    """A row of a table. A heading has no cells, and a part is indented under its total."""

    label: str
    cells: Sequence[str] = ()
    style: Style = ""
    # Small print under the label.
    remark: str = ""


@dataclass(frozen=True)
class Table:
    """A table of figures. `columns` are the headers of the cells, and the labels have none.

    A header's second line is its unit.
    """

    title: str
    columns: Sequence[str]
    rows: Sequence[Row]
    unit: str = ""
    note: str = ""


class Line(NamedTuple):
    """A series as a row or a column, under its own label unless it is given another.

    `later` is the number of years from the statement's year to that of its figure.
    """

    series: Series | str
    label: str = ""
    style: Style = ""
    later: int = 0


class Column(NamedTuple):
    """A column of a table of runs: its header, and the text for each run that has one."""

    header: str
    cells: Mapping[RunFigures, str]


def parts_of(runs: Iterable[RunFigures], metric: str, later: int = 0) -> list[Line]:
    """A line for each segment of a metric that any of the runs has."""
    segments = dict.fromkeys(segment for run in runs for segment in run.segments(metric))
    return [Line(Series(metric, segment), style="part", later=later) for segment in segments]


def label_of(run: RunFigures, line: Line) -> str:
    """A line's label: its own, or else that of its segment or its metric."""
    metric, segment, _ = as_series(line.series)
    own = run.metrics[metric].label if segment == "all" else run.segment_label(segment)
    return line.label or amounts.capital(own)


def statement(
    title: str, years: Mapping[RunFigures, int], headers: Sequence[str], lines: Sequence[Line | str]
) -> Table:
    """A table with a column for each run in its own year. A text among the lines is a heading.

    A line that no run has is left out, and so is a heading with nothing under it. All money is on
    one scale, and a simulation shows its means, so that the lines add up.
    """
    held = {
        line: {
            run: value
            for run, year in years.items()
            if (value := run.values(line.series, "mean").get(year + line.later)) is not None
        }
        for line in lines
        if isinstance(line, Line)
    }
    money = _money_scale([(r, line, v) for line in held for r, v in held[line].items()])
    rows: list[Row] = []
    for line in lines:
        if isinstance(line, str):
            rows[-1:] = [row for row in rows[-1:] if row.style != "heading"]
            rows.append(Row(line, style="heading"))
        elif values := held[line]:
            cells = [_cell(run, line, values.get(run), money, values.values()) for run in years]
            rows.append(Row(label_of(next(iter(values)), line), cells, line.style))
    rows[-1:] = [row for row in rows[-1:] if row.style != "heading"]
    return Table(title, headers, rows, money.label)


def by_year(
    title: str, run: RunFigures, lines: Sequence[Line], years: Iterable[int], centre: str = "p50"
) -> Table:
    """A table of one run with a row for each year, and a column for each line that it has."""
    shown = list(years)
    held = {line: run.values(line.series, centre) for line in lines}
    held = {line: values for line, values in held.items() if set(shown) & set(values)}
    money = _money_scale([(run, line, held[line].get(y, 0)) for line in held for y in shown])
    rows = [
        Row(
            str(year),
            [_cell(run, line, v.get(year), money, v.values()) for line, v in held.items()],
        )
        for year in shown
    ]
    if run.letter:
        title = tr("{title}: {run}", title=title, run=f"{run.letter} {run.name}")
    note = centre_note([run], centre)
    return Table(title, [label_of(run, line) for line in held], rows, money.label, note)


def column(
    runs: Sequence[RunFigures], header: str, series: Series | str, year: int, centre: str = "p50"
) -> Column:
    """The column of one figure in each run."""
    found = {run: run.values(series, centre).get(year) for run in runs}
    return column_of({r: v for r, v in found.items() if v is not None}, header, series)


def column_of(values: Mapping[RunFigures, float], header: str, series: Series | str) -> Column:
    """The column of these values, which are in the unit of `series`."""
    first = next(iter(values), None)
    if first is None or first.unit(series) in (Unit.FRACTION, Unit.YEAR):
        return Column(
            header, {run: run.text(series, value, values.values()) for run, value in values.items()}
        )
    scale = amounts.scale(values.values(), first.unit(series), first.prices(series))
    cells = {run: scale.number(value) for run, value in values.items()}
    return Column(f"{header}\n{scale.label}", cells)


def by_run(runs: Sequence[RunFigures], columns: Iterable[Column], note: str = "") -> Table:
    """A table with a row for each run. A column that no run has is left out."""
    shown = [each for each in columns if each.cells]
    rows = [
        Row(
            f"{run.letter} {run.name}".strip(),
            [each.cells.get(run, "") for each in shown],
            remark=_remark(run, runs[0]),
        )
        for run in runs
    ]
    return Table(tr("The variants side by side"), [each.header for each in shown], rows, note=note)


def centre_note(runs: Iterable[RunFigures], centre: str = "p50") -> str:
    """The remark on which statistic of a simulation is shown; empty if no run is simulated."""
    if not any(run.is_simulated for run in runs):
        return ""
    return (
        tr("A simulation shows its means.")
        if centre == "mean"
        else tr("A simulation shows its medians.")
    )


def milestones(years: Iterable[int], wanted: Iterable[int] = (), most: int = 9) -> list[int]:
    """The years that a short table shows: the first, the last, those wanted, and round ones."""
    if not (held := sorted(years)):
        return []
    fixed = {held[0], held[-1], *wanted}
    choices = (fixed | {y for y in held if y % step == 0} for step in (1, 2, 5, 10, 20, 25, 50))
    return sorted(next((chosen for chosen in choices if len(chosen) <= most), fixed))


def _remark(run: RunFigures, reference: RunFigures) -> str:
    """A run's description, unless it only repeats the reference's, as a grid's points do."""
    repeats = run is not reference and run.description == reference.description
    return "" if repeats else run.description or ""


def _is_money(run: RunFigures, line: Line) -> bool:
    """Whether a line's figures are amounts of money."""
    metric = run.metrics[as_series(line.series).metric]
    return metric.unit is Unit.MONEY and run.unit(line.series) == metric.stored_unit


def _money_scale(figures: Iterable[tuple[RunFigures, Line, float]]) -> amounts.Scale:
    """The one scale for those of a table's figures that are money."""
    money = [(run, line, value) for run, line, value in figures if _is_money(run, line)]
    if not money:
        return amounts.Scale(1, "", 0)
    run, line, _ = money[0]
    values = (value for *_, value in money)
    return amounts.scale(values, run.unit(line.series), run.prices(line.series), exact=True)


def _cell(
    run: RunFigures, line: Line, value: float | None, money: amounts.Scale, among: Iterable[float]
) -> str:
    """A figure as text: money on the table's scale, and any other with its own unit."""
    if value is None:
        return ""
    if run.unit(line.series) in (Unit.NUMBER, Unit.PERSONS):
        return amounts.Scale(1, "", int(run.unit(line.series) == Unit.NUMBER)).number(value)
    return money.number(value) if _is_money(run, line) else run.text(line.series, value, among)
