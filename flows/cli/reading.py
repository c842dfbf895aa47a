"""The commands that read the warehouse: `compare` and `sql`."""

import string
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from flows.cli import terminal
from flows.cli.options import RUN, Form, Warehouse
from schemas.errors import InputError
from schemas.figures import WITHIN_NOISE, decimals_of, figure, is_chance, is_currency, title
from schemas.metrics import Unit
from warehouse import comparison, layout, queries, references, removal, views
from warehouse.queries import Connection, Selection

# Between two columns of a table.
_GAP = 2


@contextmanager
def opened(warehouse: Path | None) -> Iterator[Connection]:
    """A connection to the warehouse with all its views, for the length of this block."""
    root = layout.locate(warehouse)
    with queries.opened(root) as connection:
        removal.settle(root)
        _mend_views(root)
        yield connection


def _mend_views(warehouse: Path) -> None:
    """Rewrite the warehouse's views if its folder has moved, unless it is read-only."""
    with suppress(OSError):
        if warning := views.publish(warehouse):
            terminal.warn(warning)


def sql(
    query: Annotated[str, Parameter(help="In DuckDB's SQL.")],
    /,
    *,
    form: Form = "table",
    warehouse: Warehouse = None,
) -> None:
    """Print the result of a query on the warehouse's views."""
    with opened(warehouse) as connection:
        terminal.print_table(*queries.sql(connection, query), form)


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
            terminal.inform(
                "Only some of these runs are simulated, so a value stands beside a mean."
            )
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
    columns += ["s.e."] * any(row.std_error for row in found.rows)
    has_marks = any(row.within_noise for row in found.rows if row.std_error)
    columns += [""] * has_marks
    rows = [_readable(row)[: len(columns)] for row in found.rows if not row.is_repeated]
    _print_in_blocks(columns, rows)
    if has_marks:
        terminal.inform(f"{WITHIN_NOISE}: less than two standard errors, so it may be chance.")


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
        cells.append(shown(row.std_error or None, signed=True).lstrip("+"))
        cells.append(WITHIN_NOISE if row.within_noise else "")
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
