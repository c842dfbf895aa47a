"""A run's sensitivities at a terminal: under each shift, the headline figures that it moves."""

from collections.abc import Mapping, Sequence
from itertools import groupby
from operator import itemgetter
from typing import Any

from flows.cli import terminal
from schemas import figures

_Row = Mapping[str, Any]


def print_sensitivities(rows: Sequence[_Row], most: int | None = None) -> None:
    """Print rows of the view `sensitivities`, in its order, with at `most` so many a shift."""
    left_out = 0
    for _, group in groupby(rows, itemgetter("position")):
        of_shift = list(group)
        moved = [row for row in of_shift if row["difference"] != 0]
        key, written = of_shift[0]["key"], of_shift[0]["written"]
        name = f"{key} ({written})" if of_shift[0]["kind"] == "stress" else f"{key} {written}"
        terminal.say(f"  With {name}:" + " no headline figure changes" * (not moved))
        cells = list(map(_cells, moved[:most]))
        left_out += len(moved) - len(cells)
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        for title, value, change in cells:
            terminal.say(f"    {title:<{widths[0]}}  {value:>{widths[1]}}  {change}".rstrip())
    if left_out:
        terminal.inform(f"{left_out} more figures under these shifts: see `pensionflow show`")


def _cells(row: _Row) -> tuple[str, str, str]:
    """A figure's year and name, its value under the shift, and its change, as text."""
    title = f"{row['year']}  {figures.title(row)}"
    if row["value"] is None:
        return title, "no value", ""
    decimals = figures.decimals_of(row["metric"])
    change = figures.change(
        row["difference"], row["std_error"], row["unit"], row["statistic"], decimals
    )
    return title, figures.with_error({**row, "std_error": None}), change
