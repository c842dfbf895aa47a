"""Reading CSV and other delimited text into a grid of text cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Sequence

import numpy as np
import polars as pl

from schemas.errors import InputError, spans
from tasks.ingest.formats import limits

# The comma comes last: it may be decimal.
_SEPARATORS = "\t;|,"
_TOP = 60
_FEWER = "remove the rows and columns that are not needed"


def require_size(data: bytes, file: str) -> None:
    """Refuse a file with too many cells before decoding it, by counting its separators."""
    if len(data) > limits.CELLS:
        separator = max(_SEPARATORS.encode(), key=data[:100_000].count)
        cells = data.count(separator) + data.count(b"\n")
        limits.require(cells, limits.CELLS, "cells", file, _FEWER)


def read_grid(
    text: str, file: str, is_header: Callable[[Sequence[str]], bool] = lambda row: False
) -> tuple[pl.DataFrame, str]:
    """The text as a grid with all its rows, titles and empty ones too, and its separator."""
    if declared := re.match(r'"?sep=([\t!#-~])"?[,;\t]*\n', text, re.IGNORECASE):
        separator, text = declared[1], text[declared.end() - 1 :]
    else:
        separator = _separator(text, is_header)
    if '"' in text and not _is_well_quoted(text, separator):
        text = _requoted(text, separator, file)
    data = text.encode()
    counts = _separators_by_row(data, separator)
    width = int(counts.to_numpy().max()) + 1
    limits.require(width, limits.COLUMNS, "cells in a row", file, "check that this is a table")
    limits.require(width * len(counts), limits.CELLS, "cells", file, _FEWER)
    # A header as wide as the widest row keeps a short title from deciding the width.
    header = separator.join(f'"{column}"' for column in range(width))
    grid = pl.read_csv(f"{header}\n".encode() + data, separator=separator, infer_schema=False)
    if b'"' in data and len(counts) <= data.count(b"\n"):
        _refuse_swallowed_rows(grid, separator, file)
    if separator == ",":
        _refuse_split_numbers(grid, counts, is_header, file)
    return grid, separator


def _separator(text: str, is_header: Callable[[Sequence[str]], bool]) -> str:
    """The separator that reveals the header, or else splits most rows alike."""
    lines = [line[:100_000] for line in text[:1_000_000].split("\n", _TOP)[:_TOP]]

    def merit(separator: str) -> tuple[bool, int]:
        rows = [
            row for line in lines if len(row := next(csv.reader([line], delimiter=separator))) > 1
        ]
        return any(map(is_header, rows)), max(Counter(map(len, rows)).values(), default=0)

    present = [mark for mark in _SEPARATORS if any(mark in line for line in lines)] or [","]
    return max(present, key=merit) if len(present) > 1 else present[0]


def _separators_by_row(data: bytes, separator: str) -> pl.Series:
    characters = np.frombuffer(data, np.uint8)
    if b'"' in data:
        characters = characters[~np.logical_xor.accumulate(characters == ord('"'))]
    ends = np.append(np.flatnonzero(characters == ord("\n")), len(characters))
    before = np.searchsorted(np.flatnonzero(characters == ord(separator)), ends)
    return pl.Series(np.diff(before, prepend=0))


def _is_well_quoted(text: str, separator: str) -> bool:
    mark = rf"\x{ord(separator):02x}"
    cell = rf'(?:"(?:[^"]|"")*"|[^"\n{mark}]*)'
    return pl.Series([text]).str.contains(rf"\A{cell}(?:[\n{mark}]{cell})*\z").all()


def _requoted(text: str, separator: str, file: str) -> str:
    """The text with regular quoting, reading stray quotes as Excel does. Polars would join rows."""
    rows = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    mended, done = io.StringIO(), 0
    writer = csv.writer(mended, delimiter=separator, lineterminator="\n")
    try:
        for row in rows:
            writer.writerow(row)
            done += 1
    except csv.Error:
        raise _unclosed(file, done + 1) from None
    return mended.getvalue()


def _refuse_swallowed_rows(grid: pl.DataFrame, separator: str, file: str) -> None:
    """Refuse a file in which two stray quotes have made one cell of several rows."""
    separators = max(grid.width - 1, 1)
    swallows = pl.all().str.contains("\n") & (
        pl.all().str.count_matches(separator, literal=True) >= separators
    )
    rows = grid.select(
        pl.any_horizontal(swallows) & (pl.sum_horizontal(pl.all().is_not_null()) > 1)
    )
    if len(found := rows.to_series().arg_true()):
        raise _unclosed(file, found[0] + 1)


def _refuse_split_numbers(
    grid: pl.DataFrame, counts: pl.Series, is_header: Callable[[Sequence[str]], bool], file: str
) -> None:
    """Refuse rows in which an unquoted decimal comma has split a number in two.

    The row's last cell is pushed out. If that cell is empty, only the count of separators shows it.
    """
    if counts.filter(counts > 0).n_unique() < 2:
        return
    top = ([cell or "" for cell in row] for row in grid.head(_TOP).iter_rows())
    if (header := next((n for n, row in enumerate(top) if is_header(row)), None)) is None:
        return
    below = counts[header + 1 : len(grid)]
    if not (below > counts[header]).any():
        return
    figures = grid[header + 1 :].select(pl.sum_horizontal(pl.all().str.contains(r"^\s*\d+$")))
    longer = (below > counts[header]) & (figures.to_series().head(len(below)) > 1)
    if longer.any() and (below == counts[header]).any():
        raise too_many_cells(file, spans(longer.arg_true().head(20) + header + 2))


def too_many_cells(file: str, rows: str) -> InputError:
    """The error for rows that have more cells than the header."""
    return InputError(
        f"{file}, row {rows}: more cells than the header has; give each column a header, "
        "and in a CSV file put numbers with a decimal comma in quotes"
    )


def _unclosed(file: str, row: int) -> InputError:
    return InputError(
        f"{file}, row {row}: a quote is not closed, or not around a whole cell; mend it"
    )
