"""Headers on several rows, joined into one header for each column."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

import polars as pl

from tasks.ingest.layout.table import top_rows

# What stands between the levels of a joined header, as in "Hommes / Survivants".
LEVELS = " / "
FIGURE = r"[-+]?[.,]?\d[\d.,'’\s]*([eE][-+]?\d+)?\s?[%‰]?"
_MOST_ROWS_ABOVE = 4

Row = Sequence[str]


class Joined(NamedTuple):
    """A grid whose header is in one row, those `headers`, and how many rows they came from."""

    grid: pl.DataFrame
    headers: list[str]
    levels: int


def joined(
    grid: pl.DataFrame, *, heads_labels: Callable[[str], bool], spans: Callable[[Row], bool]
) -> Joined | None:
    """The grid with its header rows joined in the last of them, or None if it has no header.

    `heads_labels` knows the header of a column of row labels, such as "Age". The header runs from
    there down to the first figures. It takes in the rows just above whose labels each stand over
    several columns, such as the sexes, which `spans` knows. Every row keeps its number.
    """
    top = [[" ".join(cell.split()) for cell in row] for row in top_rows(grid)]
    if (found := _extent(top, heads_labels)) is None:
        return None
    above = [n for n in range(max(found.start - _MOST_ROWS_ABOVE, 0), found.start) if spans(top[n])]
    # A lone text in the first column heads the rows under it, and not a column.
    numbers = [*above, found.start, *(n for n in found[1:] if any(top[n][1:]))]
    is_label = [heads_labels(cell) for cell in top[found.start]]
    lowest = ["" if label else cell for cell, label in zip(top[numbers[-1]], is_label, strict=True)]
    levels = [
        _spread(top[n], lowest) if n != numbers[-1] and spans(top[n]) else top[n] for n in numbers
    ]
    headers = [
        own if label else LEVELS.join(filter(None, cells))
        for own, label, *cells in zip(top[found.start], is_label, *levels, strict=True)
    ]
    columns = [
        column.clone().scatter(numbers, None).scatter(numbers[-1], header or None)
        for column, header in zip(grid, headers, strict=True)
    ]
    return Joined(pl.DataFrame(columns), headers, len(numbers))


def _extent(top: Sequence[Row], heads_labels: Callable[[str], bool]) -> range | None:
    """The rows from the last that heads the row labels to the last before the figures."""
    start, places = 0, []
    for number, row in enumerate(top):
        if heads := [n for n, cell in enumerate(row) if cell and heads_labels(cell)]:
            start, places = number, heads
        elif any(row[n] for n in places) and any(re.fullmatch(FIGURE, cell) for cell in row):
            return range(start, number)
    return None


def _spread(row: Row, lowest: Row) -> list[str]:
    """A row's labels, each repeated over the columns of its block.

    A label starts its block, unless the `lowest` headers repeat in blocks that each hold one
    label: it may then be centred.
    """
    labels = [n for n, cell in enumerate(row) if cell]
    columns = [n for n, cell in enumerate(lowest) if cell]
    starts = [n for n in columns if lowest[n] == lowest[columns[0]]]
    inside = [n for n in labels if columns and n >= columns[0]]
    ends = [*starts[1:], len(row)]
    if len(starts) == len(inside) > 1 and all(
        start <= n < end for start, n, end in zip(starts, inside, ends, strict=True)
    ):
        firsts = dict(zip(starts, inside, strict=True))
    else:
        firsts = {n: n for n in labels}
    spread, label = [], ""
    for place, cell in enumerate(row):
        label = row[firsts[place]] if place in firsts else label
        spread.append(label if lowest[place] else cell)
    return spread
