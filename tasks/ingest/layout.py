"""Find the table in a grid: under its titles, above its footer, long or spread out."""

import re
from collections.abc import Sequence

import polars as pl

from schemas.errors import InputError, spans
from tasks.ingest.cells import HEADER, ROW, VALUE, Cells
from tasks.ingest.columns import Column, absent

_TITLE_ROWS = 40
_CREDIT = re.compile(r"(source|quelle|fonte|bron)s?\s*:|©", re.IGNORECASE)
_NOTE = re.compile(r"#\s*((?:assumed|fitted|made.up)\b.*)", re.IGNORECASE)


def tidy(grid: pl.DataFrame) -> pl.DataFrame:
    return grid.select(pl.all().str.strip_chars().replace("", None))


def top_rows(grid: pl.DataFrame) -> list[list[str]]:
    return [[cell or "" for cell in row] for row in grid.head(_TITLE_ROWS).iter_rows()]


def find_table(grid: pl.DataFrame, file: str, columns: Sequence[Column]) -> Cells | None:
    top = top_rows(grid)
    for number, headers in enumerate(top, 1):
        body = grid.with_row_index(ROW, offset=1).slice(number)
        if not absent(headers, columns):
            frame: pl.DataFrame | None = _long(_data_rows(body, headers, file), headers)
        else:
            frame = _spread(body, headers, file, columns)
        if frame is not None:
            titles = (", ".join(filter(None, row)) for row in top[: number - 1])
            return Cells(file, frame, [note[1] for note in map(_NOTE.match, titles) if note])
    return None


def _data_rows(body: pl.DataFrame, headers: Sequence[str], file: str) -> pl.DataFrame:
    """Drop empty rows and the footer: a last line of credit, or lone texts after an empty row."""
    cells = body.drop(ROW)
    filled = cells.select(pl.sum_horizontal(pl.all().is_not_null())).to_series()
    wide = (filled > 1).arg_true()
    end = int(wide[-1]) + 1 if len(wide) else 0
    first_cells = cells.slice(end).select(pl.coalesce(pl.all())).to_series()
    after_gap = False
    for first in first_cells:
        if after_gap and first and not first[0].isdigit():
            break
        after_gap, end = first is None, end + 1
    rows = body.head(end).filter(filled.head(end) > 0)
    if len(rows) and _CREDIT.match(next(filter(None, rows.row(-1)[1:]))):
        rows = rows.head(-1)
    beyond = cells.columns[max(n for n, header in enumerate(headers) if header) + 1 :]
    if beyond and len(over := rows.filter(pl.any_horizontal(pl.col(beyond).is_not_null()))):
        raise InputError(
            f"{file}, row {spans(over[ROW])}: more cells than the header has; give each "
            "column a header, and in a CSV file put numbers with a decimal comma in quotes"
        )
    return rows


def _distinct(headers: Sequence[str]) -> list[str]:
    """Repeat a header with trailing spaces, so that it still matches and is found twice."""
    return [header + " " * headers[:n].count(header) for n, header in enumerate(headers)]


def _long(rows: pl.DataFrame, headers: Sequence[str]) -> pl.DataFrame:
    named = zip(rows.columns[1:], _distinct(headers), strict=True)
    return pl.DataFrame({ROW: rows[ROW], **{new: rows[old] for old, new in named if new.strip()}})


def _spread(
    body: pl.DataFrame, headers: Sequence[str], file: str, columns: Sequence[Column]
) -> pl.DataFrame | None:
    """Read labels on the left, and one column of figures for each label of a dimension."""
    for across in (column for column in columns if column.dimension):
        readable = across.kind(pl.Series(headers)).values.is_not_null().arg_true()
        if readable.is_empty() or not (first := int(readable[0])):
            continue
        names = body.columns[1:]
        left = [
            header or _named_by_content(body[name], columns)
            for name, header in zip(names[:first], headers, strict=False)
        ]
        if absent([*left, across.name, VALUE], columns):
            continue
        rows = _data_rows(body, headers, file)
        # OFS's workbooks leave these headers blank, and write a repeated label only once.
        blank = [name for name, header in zip(names[:first], headers, strict=False) if not header]
        labels = _long(rows.with_columns(pl.col(blank).forward_fill())[:, : first + 1], left)
        return pl.concat(
            labels.with_columns(
                pl.lit(header).alias(across.name),
                pl.lit(header).alias(HEADER),
                rows[name].alias(VALUE),
            )
            for name, header in zip(names[first:], headers[first:], strict=True)
            if header
        )
    return None


def _named_by_content(cells: pl.Series, columns: Sequence[Column]) -> str:
    """Name a column that has no header after the kind that reads most of its labels."""
    written = cells.head(500).drop_nulls()
    shares = {
        column.name: column.kind(written).values.count()
        for column in columns
        if column.required and not column.is_headed(VALUE)
    }
    best = max(shares, key=lambda name: shares[name])
    return best if shares[best] >= 2 else f"column {cells.name}"
