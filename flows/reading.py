"""`runs`, `show`, `compare` and `sql` at a terminal."""

import json
import string
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from flows.cli import terminal
from flows.cli.terminal import Format
from schemas.errors import InputError
from schemas.figures import figure, title
from tasks.report.text.tables import dump_json
from warehouse import queries, views
from warehouse.queries import Connection, Selection, Table

# Between two columns of a table.
_GAP = 2


@contextmanager
def _opened(warehouse: Path) -> Iterator[Connection]:
    with queries.opened(warehouse) as connection:
        _mend_views(warehouse)
        yield connection


def _mend_views(warehouse: Path) -> None:
    """After a move. A read-only warehouse can still be queried."""
    with suppress(OSError):
        if warning := views.publish(warehouse):
            terminal.warn(warning)


def runs(warehouse: Path, form: Format) -> None:
    with _opened(warehouse) as connection:
        terminal.print_table(*queries.runs(connection), form)


def sql(warehouse: Path, query: str, form: Format) -> None:
    with _opened(warehouse) as connection:
        terminal.print_table(*queries.sql(connection, query), form)


def show(warehouse: Path, reference: str, form: Format) -> None:
    with _opened(warehouse) as connection:
        run = queries.find_run(connection, reference)
        parameters, inputs = queries.about(connection, run["run_id"])
        results = queries.results(connection, [run["run_id"]], Selection(headlines=form == "table"))
    run |= {key: json.loads(run[key]) for key in ("resolved_scenario", "versions")}
    if form == "json":
        print(dump_json(run | {"inputs": inputs.records(), "results": results.records()}), end="")
    elif form == "csv":
        terminal.print_table(*results, form)
    else:
        _describe(run, results)
        for table in (parameters, inputs):
            terminal.say("")
            terminal.print_table(*table)
    for warning in run["warnings"]:
        terminal.warn(warning)


def _describe(run: dict[str, Any], headlines: Table) -> None:
    terminal.say(f"{run['scenario']}  (run {run['run_id']})", "bold")
    terminal.print_headlines(headlines.records())
    by = f"Prefect's flow run {run['prefect_run_id']}" if run["prefect_run_id"] else "--direct"
    seconds = run["duration_seconds"]
    terminal.say(
        f"\nStarted {run['started_at']:%Y-%m-%d %H:%M:%S} UTC, took {seconds:.1f} s, by {by}"
    )
    terminal.say(", ".join(f"{name} {version}" for name, version in run["versions"].items()))


def compare(
    warehouse: Path, references: Sequence[str], metric: str | None, year: int | None, form: Format
) -> None:
    brief = form == "table" and metric is None and year is None
    with queries.opened_on(warehouse, references) as connection:
        _mend_views(warehouse)
        references = queries.with_grids(connection, references)
        if len(references) < 2:
            raise InputError("compare needs two runs or more; `pensionflow runs` lists them")
        table = queries.side_by_side(connection, references, Selection(metric, year, brief))
        if len({queries.find_run(connection, each)["seed"] is None for each in references}) > 1:
            terminal.note("Only some of these runs are simulated, so few of their rows pair up.")
    if form != "table":
        terminal.print_table(*table, form)
        return
    # Grid names are too long to head a column.
    letters = [string.ascii_lowercase[n] if n < 26 else str(n + 1) for n in range(len(references))]
    for letter, reference in zip(letters, references, strict=True):
        terminal.say(f"{letter}: {reference}")
    columns = ["year", "figure", *letters, *table.columns[5 + len(letters) :]]
    _print_in_blocks(columns, [_readable(row, len(letters)) for row in table.rows])
    if brief:
        terminal.note("Headline figures only; --metric, --year or --format csv give the others.")


def _readable(row: tuple[Any, ...], runs: int) -> list[str]:
    metric, segment, year, statistic, unit = row[:5]
    name = title({"metric": metric, "segment": segment, "statistic": statistic})
    money = unit in ("CHF", "currency") and not statistic.startswith("prob_")
    in_millions = money and any(abs(value or 0) >= 1e9 for value in row[5 : 5 + runs])

    def shown(value: float | None, *, signed: bool = False) -> str:
        if value is not None and in_millions:
            return figure(value / 1e6, "number", signed=signed, decimals=0)
        decimals = 3 if metric == "solved_value" else 2
        return figure(value, unit, statistic, signed=signed, decimals=decimals)

    if in_millions:
        name += " (million)"
    cells = [str(year), name, *map(shown, row[5 : 5 + runs])]
    if changes := row[5 + runs :]:
        difference, relative = changes
        cells += [shown(difference, signed=True), "" if relative is None else f"{relative:+z.2%}"]
    return cells


def _print_in_blocks(columns: list[str], rows: list[list[str]]) -> None:
    """Columns that do not fit go in a further table, so that no figure is ever cut."""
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
