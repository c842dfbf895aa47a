"""The commands that read the warehouse: `runs`, `show`, `compare` and `sql`."""

import json
import string
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

from cyclopts import Parameter

from flows.cli import terminal
from flows.cli.options import RUN, Form, Warehouse
from schemas.errors import InputError
from schemas.figures import decimals_of, figure, is_chance, is_currency, title
from schemas.metrics import Unit
from tasks.report.text.tables import dump_json
from warehouse import comparison, layout, queries, references, views
from warehouse.definitions import notes_of
from warehouse.queries import Connection, Selection, Table

# Between two columns of a table.
_GAP = 2


@contextmanager
def _opened(warehouse: Path | None) -> Iterator[Connection]:
    """A connection to the warehouse with all its views, for the length of this block."""
    root = layout.locate(warehouse)
    with queries.opened(root) as connection:
        _mend_views(root)
        yield connection


def _mend_views(warehouse: Path) -> None:
    """Rewrite the warehouse's views if its folder has moved, unless it is read-only."""
    with suppress(OSError):
        if warning := views.publish(warehouse):
            terminal.warn(warning)


def runs(*, form: Form = "table", warehouse: Warehouse = None) -> None:
    """Print the list of runs, newest first."""
    with _opened(warehouse) as connection:
        terminal.print_table(*queries.runs(connection), form)


def sql(
    query: Annotated[str, Parameter(help="In DuckDB's SQL.")],
    /,
    *,
    form: Form = "table",
    warehouse: Warehouse = None,
) -> None:
    """Print the result of a query on the warehouse's views."""
    with _opened(warehouse) as connection:
        terminal.print_table(*queries.sql(connection, query), form)


def show(
    run: Annotated[str, Parameter(help=RUN)],
    /,
    *,
    form: Form = "table",
    warehouse: Warehouse = None,
) -> None:
    """Print one run: its figures, parameters and inputs, and all its notes."""
    with _opened(warehouse) as connection:
        found = queries.find_run(connection, run)
        run_id = found["run_id"]
        parameters, inputs = queries.about(connection, run_id)
        results = queries.results(connection, [run_id], Selection(headlines=form == "table"))
        notes = notes_of(connection, [run_id])[run_id]
    found |= {key: json.loads(found[key]) for key in ("resolved_scenario", "versions")}
    if form == "json":
        tables = {"inputs": inputs.records(), "results": results.records()}
        print(dump_json(found | tables | {"notes": list(map(asdict, notes))}), end="")
    elif form == "csv":
        terminal.print_table(*results, form)
    else:
        _describe(found, results)
        for table in (parameters, inputs):
            terminal.say("")
            terminal.print_table(*table)
    terminal.print_notes(notes)


def _describe(run: dict[str, Any], headlines: Table) -> None:
    """Print a run's name and headline figures, and when and by what it was computed."""
    terminal.say(f"{run['scenario']}  (run {run['run_id']})", "bold")
    terminal.print_headlines(headlines.records())
    by = f"Prefect's flow run {run['prefect_run_id']}" if run["prefect_run_id"] else "--direct"
    seconds = run["duration_seconds"]
    terminal.say(
        f"\nStarted {run['started_at']:%Y-%m-%d %H:%M:%S} UTC, took {seconds:.1f} s, by {by}"
    )
    terminal.say(", ".join(f"{name} {version}" for name, version in run["versions"].items()))


def compare(
    runs: Annotated[list[str], Parameter(name="RUN", help=f"Two or more. {RUN}")],
    /,
    *,
    metric: Annotated[str | None, Parameter(help="Only this metric.")] = None,
    year: Annotated[int | None, Parameter(help="Only this year.")] = None,
    form: Form = "table",
    warehouse: Warehouse = None,
) -> None:
    """Print the figures of several runs side by side, with the difference if there are two."""
    root = layout.locate(warehouse)
    brief = form == "table" and metric is None and year is None
    chosen = references.choose(root, runs)
    for warning in chosen.warnings:
        terminal.warn(warning)
    if len(chosen.runs) < 2:
        raise InputError("compare needs two runs or more; `pensionflow runs` lists them")
    with queries.opened(root, chosen.run_ids) as connection:
        _mend_views(root)
        found = comparison.compare(connection, chosen.runs, Selection(metric, year, brief))
        if len(queries.fetch(connection, "SELECT DISTINCT seed IS NULL FROM runs").rows) > 1:
            terminal.inform("Only some of these runs are simulated, so few of their rows pair up.")
    if form == "table":
        _print_comparison(found)
    else:
        terminal.print_table(*found.table(), form)
    for warning in found.warnings:
        terminal.warn(warning)
    if brief:
        terminal.inform("Headline figures only; --metric, --year or --format csv give the others.")


def _print_comparison(found: comparison.Comparison) -> None:
    """Print a comparison for a reader, with a letter for each run."""
    # Grid names are too long to head a column.
    letters = [string.ascii_lowercase[n] if n < 26 else str(n + 1) for n in range(len(found.names))]
    for letter, name in zip(letters, found.names, strict=True):
        terminal.say(f"{letter}: {name}")
    columns = ["year", "figure", *letters, *["difference", "relative"] * (len(letters) == 2)]
    _print_in_blocks(columns, [_readable(row) for row in found.rows])


def _readable(row: comparison.Row) -> list[str]:
    """One row of a comparison as text: its year, its name, each run's value and the change."""
    unit, statistic = row.unit, row.statistic
    money = (unit == Unit.MONEY or is_currency(unit)) and not is_chance(statistic)
    in_millions = money and any(abs(value or 0) >= 1e9 for value in row.values)

    def shown(value: float | None, *, signed: bool = False) -> str:
        if value is not None and in_millions:
            return figure(value / 1e6, Unit.NUMBER, signed=signed, decimals=0)
        return figure(value, unit, statistic, signed=signed, decimals=decimals_of(row.metric))

    marks = ["million"] * in_millions + ([row.definition.full_unit] if row.definition else [])
    name = title(row._asdict()) + (f" ({', '.join(marks)})" if marks else "")
    cells = [str(row.year), name, *map(shown, row.values)]
    if len(row.values) == 2:
        difference, relative = row.change
        cells += [shown(difference, signed=True), "" if relative is None else f"{relative:+z.2%}"]
    return cells


def _print_in_blocks(columns: list[str], rows: list[list[str]]) -> None:
    """Print a table as several if it is too wide, so that no figure is ever cut."""
    widths = [max(map(len, cells)) + _GAP for cells in zip(columns, *rows, strict=True)]
    room = terminal.out().width + _GAP - widths[0] - widths[1]
    blocks: list[list[int]] = [[]]
    for index in range(2, len(columns)):
        if blocks[-1] and sum(widths[n] for n in (*blocks[-1], index)) > room:
            blocks.append([])
        blocks[-1].append(index)
    for block in blocks:
        header, *body = ([cells[n] for n in (0, 1, *block)] for cells in (columns, *rows))
        terminal.say("")
        terminal.print_table(header, body)
