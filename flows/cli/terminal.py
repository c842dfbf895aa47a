"""Printing for the commands: results on standard output, and all else on standard error."""

import sys
import traceback
from collections.abc import Mapping, Sequence
from typing import Any, Literal

from rich.console import Console

from schemas import figures
from schemas.notes import Kind, Note
from tasks.report.text import tables

Format = Literal["table", "csv", "json"]
_UNBOUNDED = 10_000


def out() -> Console:
    """The console of standard output."""
    # A pipe has no width, and a folded cell would defeat grep.
    return Console(width=None if sys.stdout.isatty() else _UNBOUNDED, highlight=False)


errors = Console(stderr=True, highlight=False)


def say(text: str, style: str = "") -> None:
    """Print a line of results on standard output, as plain text."""
    out().print(tables.plain_text(text, style), soft_wrap=True)


def inform(text: str, style: str = "dim") -> None:
    """Print a line of progress or advice on standard error, as plain text."""
    errors.print(tables.plain_text(text, style), soft_wrap=True)


def warn(text: str) -> None:
    """Print a warning on standard error."""
    inform(f"warning: {text}", "yellow")


def fail(text: str) -> None:
    """Print an error on standard error."""
    inform(f"error: {text}", "red")


def print_table(columns: Sequence[str], rows: tables.Rows, form: Format = "table") -> None:
    """Print rows on standard output: as aligned columns, CSV or JSON."""
    if form == "table":
        out().print(tables.as_terminal(columns, rows))
    else:
        sys.stdout.write((tables.as_csv if form == "csv" else tables.as_json)(columns, rows))


def print_headlines(results: Sequence[Mapping[str, Any]]) -> None:
    """Print a run's headline figures, one a line, with their years."""
    titles = [figures.title(result) for result in results]
    width = max(map(len, titles), default=0)
    for title, result in zip(titles, results, strict=True):
        say(f"  {result['year']}  {title:<{width}}  {figures.with_error(result)}")


def print_notes(notes: Sequence[Note]) -> None:
    """Print notes on standard error, the most urgent kind first, each after the name of its kind.

    A note of the first release has no kind, and is printed as a warning.
    """
    for kind in (None, *Kind):
        style = "yellow" if kind is None or kind.needs_action else ""
        for note in notes:
            if note.kind is kind:
                inform(f"{kind or 'warning'}: {note.text}", style)


def counted(number: int, noun: str) -> str:
    """A number with its noun, such as "1 run" or "3 runs"."""
    return f"{number} {noun}{'s' * (number != 1)}"


def fault(name: str, error: BaseException) -> None:
    """Print a programming error of pensionflow's with its traceback, and ask for a bug report."""
    fail(f"{name}: a fault in pensionflow; please report it with these lines")
    inform("".join(traceback.format_exception(error)))
