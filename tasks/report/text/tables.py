"""Tables for a terminal, a spreadsheet or a program."""

import csv
import io
import json
import math
import re
from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from rich import box
from rich.table import Table
from rich.text import Text

Rows = Sequence[Sequence[object]]

_FORMULA = re.compile(r"[=+\-@\t\r]")
_NUMBER = re.compile(r"[+-]?[\d,]*\.?\d+([eE][+-]?\d+)?(%| pt| million)?")
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def plain_text(text: str, style: str = "") -> Text:
    """Users' text, with neither Rich's markup nor a terminal's escapes obeyed."""
    return Text(_CONTROL.sub("\ufffd", text), style)


def as_terminal(columns: Sequence[str], rows: Rows) -> Table:
    """The rows as a Rich table, with numbers aligned to the right."""
    cells = [[_shown(value) for value in row] for row in rows]
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for index, column in enumerate(columns):
        numeric = all(_NUMBER.fullmatch(row[index]) for row in cells if row[index])
        table.add_column(
            plain_text(column), justify="right" if numeric else "left", overflow="fold"
        )
    for row in cells:
        table.add_row(*map(plain_text, row))
    return table


def as_csv(columns: Sequence[str], rows: Rows) -> str:
    """The rows as CSV text that is safe to open in a spreadsheet."""
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    writer.writerows([_for_spreadsheet(value) for value in row] for row in (columns, *rows))
    return buffer.getvalue()


def as_json(columns: Sequence[str], rows: Rows) -> str:
    """The rows as a JSON list of objects."""
    # A query may repeat a column's name, which an object cannot.
    keys = [c + (f"_{n}" if (n := columns[:i].count(c)) else "") for i, c in enumerate(columns)]
    return dump_json([dict(zip(keys, row, strict=True)) for row in rows])


def dump_json(value: object) -> str:
    """A value as indented JSON, with dates, decimals and infinities made fit for it."""
    return json.dumps(_jsonable(value), indent=1, ensure_ascii=False) + "\n"


def _jsonable(value: object) -> object:
    """A value in the types that JSON has."""
    match value:
        case dict():
            return {str(key): _jsonable(item) for key, item in value.items()}
        case list() | tuple():
            return [_jsonable(item) for item in value]
        case float() | Decimal():
            return float(value) if math.isfinite(value) else str(value)
        case date():
            return value.isoformat()
        case None | str() | int():
            return value
    return str(value)


def _shown(value: object) -> str:
    """A cell's value as text for a terminal."""
    if isinstance(value, float):
        return f"{value:.10g}" if abs(value) < 1e9 else f"{value:.0f}"
    if isinstance(value, list):
        return "\n".join(map(_shown, value))
    return "" if value is None else str(value)


def _for_spreadsheet(value: object) -> object:
    """A CSV cell, with an apostrophe before text that would run as a formula."""
    if isinstance(value, list | dict):
        return json.dumps(_jsonable(value), ensure_ascii=False)
    if isinstance(value, str) and _FORMULA.match(value) and not _NUMBER.fullmatch(value):
        return f"'{value}"
    return value
