"""Results go to standard output; progress, warnings and errors to standard error."""

import sys
import traceback
from collections.abc import Mapping, Sequence
from typing import Any, Literal

from rich.console import Console

from schemas import figures
from tasks.report.text import tables

Format = Literal["table", "csv", "json"]
_UNBOUNDED = 10_000


def out() -> Console:
    # A pipe has no width, and a folded cell would defeat grep.
    return Console(width=None if sys.stdout.isatty() else _UNBOUNDED, highlight=False)


errors = Console(stderr=True, highlight=False)


def say(text: str, style: str = "") -> None:
    out().print(tables.plain_text(text, style), soft_wrap=True)


def note(text: str, style: str = "dim") -> None:
    errors.print(tables.plain_text(text, style), soft_wrap=True)


def warn(text: str) -> None:
    note(f"warning: {text}", "yellow")


def fail(text: str) -> None:
    note(f"error: {text}", "red")


def print_table(columns: Sequence[str], rows: tables.Rows, form: Format = "table") -> None:
    if form == "table":
        out().print(tables.as_terminal(columns, rows))
    else:
        sys.stdout.write((tables.as_csv if form == "csv" else tables.as_json)(columns, rows))


def print_headlines(results: Sequence[Mapping[str, Any]]) -> None:
    titles = [figures.title(result) for result in results]
    width = max(map(len, titles), default=0)
    for title, result in zip(titles, results, strict=True):
        say(f"  {result['year']}  {title:<{width}}  {figures.with_error(result)}")


def fault(name: str, error: BaseException) -> None:
    """One of ours, and not of the input."""
    fail(f"{name}: a fault in pensionflow; please report it with these lines")
    note("".join(traceback.format_exception(error)))
