"""Runs as an Excel workbook: sheets to read, then the views to pivot on.

The sheets to read are in the current language. The views keep the names that they have in SQL.
"""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import UTC, datetime
from importlib.metadata import version
from itertools import product
from pathlib import Path

from schemas.figures import decimals_of, is_currency, is_within_noise, unit_of
from schemas.language import note_text, tr, translated
from schemas.metrics import Series, Unit
from tasks.analysis.differences import differing_keys
from tasks.report import sensitivities
from tasks.report.excel import year_on_year
from tasks.report.excel.sheets import Book, Number
from tasks.report.groups import Group, grouped
from tasks.report.runs import Run, unit_warnings
from tasks.report.text import finding, words
from tasks.report.text.notes import HEADINGS, by_urgency
from tasks.report.text.parameters import is_percentage
from tasks.report.year_on_year import changes
from warehouse import extracts
from warehouse.queries import Connection

Row = Sequence[object]
# The sheets for readers say all that these views hold.
_SUMMARISED = (
    "runs",
    "run_parameters",
    "run_inputs",
    "run_notes",
    "run_metrics",
    "latest_results",
    "headlines",
    "metrics",
    "grid_runs",
    "run_labels",
    "run_log",
    "batch_errors",
    "sensitivities",
)
# A pivot table would otherwise add up money of several kinds with no way to tell them apart.
_PRICED_RESULTS = """SELECT figure.* EXCLUDE (place), currency, price_level
    FROM (SELECT *, row_number() OVER () AS place FROM results) AS figure
    LEFT JOIN run_metrics USING (run_id, metric) ORDER BY place"""
_PERCENT, _DECIMAL, _WHOLE = "0.00%", "#,##0.00", "#,##0"
_WHOLE_FROM = 100_000
_FORMS: dict[str, str] = {
    Unit.PERSONS: _WHOLE,
    Unit.MONEY: _DECIMAL,
    Unit.YEAR: "0",
    Unit.YEARS: "General",
}
_RATES = re.compile(r"(^|_)(rate|ratio|return|share|yield)$")
_NUMERAL = re.compile(r"-?(0|[1-9]\d{0,14})(\.\d+)?(e-\d+)?%?")


def write(connection: Connection, runs: Sequence[Run], path: Path, warehouse: Path) -> list[str]:
    """Write the workbook of these runs, and return remarks on what did not fit in it."""
    book = Book(str(path), str(path.parent))
    names = [run.scenario for run in runs]
    labels = {
        run: run.scenario + (f" ({run.run_id})" if names.count(run.scenario) > 1 else "")
        for run in runs
    }
    groups = grouped(runs)
    for group in groups:
        _headlines(book, group, labels)
    _differences(book, groups, labels)
    _sensitivities(book, groups, labels)
    for group in groups:
        _by_year(book, group, labels)
    moved = [(group, change) for group in groups for change in changes(warehouse, group, runs)]
    year_on_year.write(book, moved, labels)
    book.table(tr("Parameters"), [tr("Key"), tr("Differs"), *labels.values()], _parameters(runs), 1)
    columns = [tr("Scenario"), tr("Note"), tr("Kind"), tr("Code"), tr("Subject")]
    book.table(tr("Warnings"), columns, _notes(runs, labels))
    columns = [tr("Scenario"), tr("Item"), tr("Value"), "SHA-256"]
    book.table(tr("Provenance"), columns, _provenance(connection, runs))
    views = [view for view in extracts.view_names(connection) if view not in _SUMMARISED]
    views = [view for view in views if extracts.row_count(connection, view)]
    columns = [tr("Model or sheet"), tr("Name"), tr("Meaning")]
    book.table(tr("Definitions"), columns, _definitions(connection, runs, views))
    for view in views:
        _view(book, connection, view)
    book.close()
    return book.notes


def _form(metric: str, statistic: str, unit: str, value: float) -> str:
    """The Excel display format of a figure."""
    if unit_of(unit, statistic) == Unit.FRACTION:
        return f"0.{'0' * decimals_of(metric)}%"
    if is_currency(unit):
        # A fund may be kept in millions, where the decimals count.
        return _WHOLE if abs(value) >= _WHOLE_FROM else _DECIMAL
    return _FORMS.get(unit, "#,##0.0000")


def _figure(run: Run, series: Series, value: float | None) -> Number | None:
    """A series' value as a formatted cell, or None for an empty one."""
    if value is None:
        return None
    unit = run.metrics[series.metric].stored_unit
    return Number(value, _form(series.metric, series.statistic, unit, value))


def _unit(group: Group, series: Series) -> str:
    """A series' unit in words, with its currency and price level if it has them."""
    metric, unit = group.metric(series.metric), group.unit(series)
    currency = metric.currency if unit == Unit.POINT_VALUE else None
    return " ".join(filter(None, [currency, words.scale([], unit, group.prices(series)).label]))


def _headlines(book: Book, group: Group, labels: Mapping[Run, str]) -> None:
    """Write a group's headline figures, with a row for each and the runs side by side.

    Valuations of different years share their rows, and each has its year beside its figure.
    """
    held = finding.headlines(group)
    offsets = dict.fromkeys(group.runs, 0)
    if group.is_history and group.study and (year_of := group.study.year_of):
        held = {run: run.model_headlines for run in group.runs}
        offsets = {run: year_of(run) - year_of(group.runs[0]) for run in group.runs}
    for run in filter(lambda run: run.solution, group.runs):
        held[run] += [key for key in run.headlines if key not in run.model_headlines]
    keys = dict.fromkeys((s, year - offsets[run]) for run in held for s, year in held[run])
    rows = []
    for series, year in keys:
        points = {r: r.results.get(series, {}).get(year + offsets[r]) for r in group.runs}
        values = [point and _figure(run, series, point.value) for run, point in points.items()]
        errors = [point and _figure(run, series, point.std_error) for run, point in points.items()]
        years = [year + offset if points[run] else None for run, offset in offsets.items()]
        shared, own = (None, years) if group.is_history else (year, [None] * len(years))
        rows.append(
            [group.heading(series), shared, _unit(group, series), *values, *errors, *own, *series]
        )
    names = [labels[run] for run in group.runs]
    columns = [tr("Figure"), tr("Year"), tr("Unit"), *names]
    columns += [tr("Standard error: {run}", run=name) for name in names]
    columns += [tr("Year: {run}", run=name) for name in names]
    book.table(tr("Headlines"), [*columns, *Series._fields], rows, keys=3)


def _change(run: Run, series: Series, difference: float | None, error: float | None) -> Row:
    """The cells of a difference: itself, its standard error, and whether it is within two."""
    mark = tr("yes") if is_within_noise(difference or 0, error) else tr("no")
    return [_figure(run, series, difference), _figure(run, series, error), mark if error else None]


def _change_columns() -> list[str]:
    """The headers of the cells that `_change` gives."""
    return [tr("Difference"), tr("Standard error"), tr("Within two standard errors")]


def _differences(book: Book, groups: Sequence[Group], labels: Mapping[Run, str]) -> None:
    """Write each headline's difference from its group's first run, if any has an error."""
    rows: list[Row] = []
    has_errors = False
    for group in filter(lambda group: not group.is_history, groups):
        first, *others = group.runs
        keys = dict.fromkeys(key for held in finding.headlines(group).values() for key in held)
        for run, (series, year) in product(others, keys):
            base, point = (each.results.get(series, {}).get(year) for each in (first, run))
            if base and point:
                error = point.error_from(base)
                has_errors |= bool(error)
                change = _change(run, series, point.value - base.value, error)
                figure = [group.heading(series), year, _unit(group, series)]
                rows.append([labels[run], labels[first], *figure, *change, *series])
    columns = [tr("Scenario"), tr("Compared with"), tr("Figure"), tr("Year"), tr("Unit")]
    columns += [*_change_columns(), *Series._fields]
    book.table(tr("Differences"), columns, rows * has_errors, keys=3)


def _sensitivities(book: Book, groups: Sequence[Group], labels: Mapping[Run, str]) -> None:
    """Write each headline under each shift, as in a tornado: the largest change comes first."""
    rows = [
        [
            *(labels[run], group.heading(series), year, sensitivities.name_of(group, each)),
            _unit(group, series),
            _figure(run, series, run.results[series][year].value),
            _figure(run, series, outcome.value),
            *_change(run, series, outcome.difference, outcome.std_error),
            *(each.key, each.written, *series),
        ]
        for group in groups
        for run in group.runs
        for series, year in run.headlines
        for each, outcome in sensitivities.by_size(run, (series, year))
    ]
    columns = [tr("Scenario"), tr("Figure"), tr("Year"), tr("Shift"), tr("Unit")]
    columns += [tr("Without a shift"), tr("With the shift"), *_change_columns()]
    book.table(tr("Sensitivities"), [*columns, "key", "shift", *Series._fields], rows, keys=4)


def _by_year(book: Book, group: Group, labels: Mapping[Run, str]) -> None:
    """Write a row of yearly figures for each series and run, with the runs of a series together."""
    years = sorted({year for run in group.runs for year in run.years})
    held = dict.fromkeys(series for run in group.runs for series in run.results)
    rows = [
        [
            *(labels[run], group.heading(series), _unit(group, series)),
            *(_figure(run, series, values.get(year)) for year in years),
            *(run.metrics[series.metric].date_convention, *series),
        ]
        for series in sorted(held, key=lambda s: (s.metric, s.segment != "all", s.segment))
        for run in group.runs
        if (values := run.values(series))
    ]
    columns = [
        tr("Scenario"),
        tr("Figure"),
        tr("Unit"),
        *years,
        tr("A year means"),
        *Series._fields,
    ]
    book.table(tr("By year"), columns, rows, keys=2)


def _notes(runs: Sequence[Run], labels: Mapping[Run, str]) -> Iterator[Row]:
    """The rows of the sheet Warnings: unlike amounts, then each run's notes by urgency."""
    if unit_warnings(runs):
        text = tr(
            "These runs differ in currency, unit or price level, so do not add up or compare "
            "their amounts."
        )
        yield [None, text, None, None, None]
    for run in runs:
        for note in by_urgency(run.notes):
            kind = translated(HEADINGS[note.kind])
            yield [labels[run], note_text(note), kind, note.code, note.subject]


def _parameters(runs: Sequence[Run]) -> Iterator[Row]:
    """The rows of the sheet Parameters: each key, whether it differs, and its values."""

    def cell(run: Run, key: str) -> object:
        if (value := run.parameters.get(key)) is None:
            return None
        text = value if isinstance(value, str) else json.dumps(value)
        if key in ("name", "description") or not _NUMERAL.fullmatch(text):
            return text
        if text.endswith("%"):
            return Number(float(text[:-1]) / 100, "0.00##%")
        return Number(float(text), "0.00##%" if is_percentage(run.model, key) else "General")

    differing = {key for run in runs for key in differing_keys(runs[0].parameters, run.parameters)}
    for key in dict.fromkeys(key for run in runs for key in run.parameters):
        yield [key, tr("yes") if key in differing else tr("no"), *(cell(run, key) for run in runs)]


def _provenance(connection: Connection, runs: Sequence[Run]) -> Iterator[Row]:
    """The rows of the sheet Provenance: the export, then each run and its inputs."""
    now = datetime.now(UTC).replace(tzinfo=None, microsecond=0)
    yield [None, tr("exported at, UTC"), now, None]
    yield [None, tr("exported by"), f"pensionflow {version('pensionflow')}", None]
    personal = ", ".join(extracts.personal_views(connection))
    yield [None, tr("sheets with personal data"), personal or tr("none"), None]
    for run in runs:
        facts = {
            "run_id": run.run_id,
            tr("model"): run.model,
            tr("labels"): ", ".join(run.labels) or tr("none"),
            tr("description"): run.description,
            tr("started at, UTC"): run.started_at,
            tr("started by"): run.started_by,
            "--set": "; ".join(run.overrides) or None,
            # As text: a seed may have more digits than Excel keeps.
            tr("seed"): None if run.seed is None else str(run.seed),
            tr("Prefect's flow run"): run.prefect_run_id,
            tr("versions"): ", ".join(map(" ".join, run.versions.items())),
        }
        yield from ([run.scenario, *fact, None] for fact in facts.items() if fact[1] is not None)
        for name, each in run.inputs.items():
            yield [run.scenario, tr("input {name}", name=name), each.origin, each.sha256]


def _definitions(connection: Connection, runs: Sequence[Run], views: Sequence[str]) -> list[Row]:
    """The rows of the sheet Definitions: each metric, then each column of the views."""
    metrics = {
        (run.model, name, f"{words.capital(m.label)}. {m.meaning} ({m.date_convention}).")
        for run in runs
        for name, m in run.metrics.items()
    }
    columns = """SELECT replace(table_name, 'run_metrics', 'results'), column_name, comment
        FROM duckdb_columns()
        WHERE list_contains(?, table_name)
            OR (table_name = 'run_metrics' AND column_name IN ('currency', 'price_level'))
        ORDER BY table_oid, column_index"""
    return [*sorted(metrics), *connection.execute(columns, [views]).fetchall()]


def _view(book: Book, connection: Connection, view: str) -> None:
    """Write a view of the warehouse as a sheet of its name, without its empty columns."""
    query = _PRICED_RESULTS if view == "results" else f"FROM {extracts.identifier(view)}"
    [counts] = extracts.records(connection, f"SELECT count(COLUMNS(*)) FROM ({query})")
    filled = ", ".join(extracts.identifier(column) for column, count in counts.items() if count)
    cursor = connection.execute(f"SELECT {filled} FROM ({query})")
    columns = [column[0] for column in cursor.description or []]
    forms = [_PERCENT if _RATES.search(column) else _DECIMAL for column in columns]
    keys = [columns.index(c) for c in ("metric", "statistic", "unit") if c in columns]

    def rows() -> Iterator[Row]:
        while batch := cursor.fetchmany(10_000):
            for row in batch:
                named = [row[key] for key in keys]
                yield [
                    Number(value, _form(named[0], named[1], named[2], value) if named[2:] else form)
                    if isinstance(value, float)
                    else value
                    for value, form in zip(row, forms, strict=True)
                ]

    book.stream(view, columns, rows())
