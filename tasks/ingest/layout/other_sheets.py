"""Notes on the sheets that are not read, but may hold more rows of the table."""

from collections.abc import Iterator, Mapping, Sequence

import polars as pl

from schemas.notes import Kind, Note, note
from tasks.ingest import file_settings
from tasks.ingest.cells import Cells
from tasks.ingest.layout import table
from tasks.ingest.layout.columns import Column, absent
from tasks.ingest.parsing import casts, cell_values


def like_the_table(
    grids: Mapping[str, pl.DataFrame], cells: Cells, columns: Sequence[Column]
) -> Iterator[Note]:
    """Yield a note for each other sheet that has most of the table's headers, or rows like its."""
    for name, grid in grids.items():
        if name == cells.sheet:
            continue
        rows = table.top_rows(grid)
        missing = min(
            (absent(row, columns) for row in rows if _known(row, columns) > 2), key=len, default=[]
        )
        if len(missing) == 1:
            yield note(
                Kind.DATA,
                "sheet_not_read",
                None,
                "sheet {sheet} is not read, though it lacks only {column!r}.",
                sheet=repr(name),
                column=missing[0].name,
            )
        elif len(missing) == 2 or _has_like_rows(grid, grids[cells.sheet], columns):
            yield note(
                Kind.DATA,
                "sheet_like_the_table",
                None,
                "sheet {sheet!r} is not read, though it looks like {read!r}. Put all rows on one "
                "sheet, or set {key} to confirm.",
                sheet=name,
                read=cells.sheet,
                key=file_settings.key("sheet"),
            )


def _known(row: Sequence[str], columns: Sequence[Column]) -> int:
    return sum(any(map(column.is_headed, row)) for column in columns)


def _has_like_rows(grid: pl.DataFrame, read: pl.DataFrame, columns: Sequence[Column]) -> bool:
    """Whether a row can be read where the sheet `read` has its columns, whatever heads it."""
    headers = next((row for row in table.top_rows(read) if not absent(row, columns)), [])
    places = {
        column: read.columns[place]
        for column in columns
        for place, header in enumerate(headers)
        if column.required and column.kind is not casts.text and column.is_headed(header)
    }
    if len(places) < 3 or not set(places.values()) <= set(grid.columns):
        return False
    top = grid.head(100)
    readable = (
        cell_values.cast(column, top[place]).values.is_not_null()
        for column, place in places.items()
    )
    return pl.select(pl.all_horizontal(readable)).to_series().any()
