"""Runs as an Excel workbook: sheets to read first, then the views to pivot on."""

import json
import re
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path

from schemas.figures import decimals_of, is_chance, is_currency, unit_of
from schemas.metrics import Series, Unit
from tasks.analysis.differences import differing_keys
from tasks.report.excel.sheets import Book, Number
from tasks.report.runs import Run, unit_warnings
from tasks.report.text.notes import by_urgency
from tasks.report.text.parameters import is_percentage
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


def write(connection: Connection, runs: Sequence[Run], path: Path) -> list[str]:
    """Write the workbook of these runs, and return remarks on what did not fit in it."""
    book = Book(str(path), str(path.parent))
    names = [run.scenario for run in runs]
    labels = {
        run: run.scenario + (f" ({run.run_id})" if names.count(run.scenario) > 1 else "")
        for run in runs
    }
    columns = ["scenario", "metric", "segment", "statistic"]
    book.table(
        "Headlines",
        [*columns, "year", "value", "std_error", "unit"],
        (
            [labels[run], *series, year, *figures, _unit(run, series)]
            for run in runs
            for series, year in run.headlines
            for figures in [[_figure(run, series, v) for v in run.results[series][year]]]
        ),
    )
    for model in dict.fromkeys(run.model for run in runs):
        chosen = [run for run in runs if run.model == model]
        years = sorted({year for run in chosen for year in run.years})
        rows = ([labels[run], *row] for run, row in _by_year(chosen, years))
        book.table(f"{model} by year", [*columns, "unit", "year means", *years], rows, keys=4)
    book.table("Parameters", ["key", "differs", *labels.values()], _parameters(runs), keys=1)
    notes: list[Row] = [(None, text, None, None, None) for text in unit_warnings(runs)]
    notes += [
        (labels[run], note.text, note.kind and note.kind.value, note.code, note.subject)
        for run in runs
        for note in by_urgency(run.notes)
    ]
    book.table("Warnings", ["scenario", "warning", "kind", "code", "subject"], notes)
    book.table("Provenance", ["scenario", "item", "value", "sha256"], _provenance(connection, runs))
    views = [view for view in extracts.view_names(connection) if view not in _SUMMARISED]
    views = [view for view in views if extracts.row_count(connection, view)]
    book.table("Definitions", ["of", "name", "meaning"], _definitions(connection, views))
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


def _unit(run: Run, series: Series) -> str:
    """A series' unit, with its currency and price level if it has them."""
    metric = run.metrics[series.metric]
    unit = unit_of(metric.stored_unit, series.statistic)
    currency = None if is_chance(series.statistic) else metric.currency
    return ", ".join(dict.fromkeys(filter(None, [unit, currency, run.prices(series)])))


def _by_year(runs: Sequence[Run], years: Sequence[int]) -> Iterator[tuple[Run, Row]]:
    """A row of yearly figures for each series and run, with the runs of a series together."""
    held = dict.fromkeys(series for run in runs for series in run.results)
    for series in sorted(held, key=lambda s: (s.metric, s.segment != "all", s.segment)):
        for run in runs:
            if values := run.values(series):
                cells = [_figure(run, series, values.get(year)) for year in years]
                day = run.metrics[series.metric].date_convention
                yield run, [*series, _unit(run, series), day, *cells]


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
        yield [key, "yes" if key in differing else "no", *(cell(run, key) for run in runs)]


def _provenance(connection: Connection, runs: Sequence[Run]) -> Iterator[Row]:
    """The rows of the sheet Provenance: the export, then each run and its inputs."""
    now = datetime.now(UTC).replace(tzinfo=None, microsecond=0)
    yield [None, "exported at, UTC", now, None]
    yield [None, "exported by", f"pensionflow {version('pensionflow')}", None]
    personal = ", ".join(extracts.personal_views(connection))
    yield [None, "sheets with personal data", personal or "none", None]
    for run in runs:
        facts = {
            "run_id": run.run_id,
            "model": run.model,
            "description": run.description,
            "started at, UTC": run.started_at,
            # As text: a seed may have more digits than Excel keeps.
            "seed": None if run.seed is None else str(run.seed),
            "Prefect's flow run": run.prefect_run_id,
            "versions": ", ".join(map(" ".join, run.versions.items())),
        }
        yield from ([run.scenario, *fact, None] for fact in facts.items() if fact[1] is not None)
        for name, each in run.inputs.items():
            yield [run.scenario, f"input {name}", each.origin, each.sha256]


def _definitions(connection: Connection, views: Sequence[str]) -> list[Row]:
    """The rows of the sheet Definitions: each metric, then each column of the views."""
    metrics = """SELECT model, metric, concat(meaning, '. In ', unit, '; ', date_convention, '.')
        FROM metrics ORDER BY ALL"""
    columns = """SELECT replace(table_name, 'run_metrics', 'results'), column_name, comment
        FROM duckdb_columns()
        WHERE list_contains(?, table_name)
            OR (table_name = 'run_metrics' AND column_name IN ('currency', 'price_level'))
        ORDER BY table_oid, column_index"""
    return [
        *connection.execute(metrics).fetchall(),
        *connection.execute(columns, [views]).fetchall(),
    ]


def _view(book: Book, connection: Connection, view: str) -> None:
    """Write a view of the warehouse as a sheet of its name."""
    query = _PRICED_RESULTS if view == "results" else f"FROM {extracts.identifier(view)}"
    cursor = connection.execute(query)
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

    book.table(view, columns, rows())
