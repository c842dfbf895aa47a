"""Tables of a fund's own records, which keep each row's number to name faults by."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandera.polars as pa
import polars as pl

from tasks.ingest.breakdowns import listed
from tasks.ingest.cells import ROW
from tasks.ingest.columns import Column, Draft, cast
from tasks.ingest.sources import Reader
from tasks.ingest.tables import read_cells


def record_reader(
    schema: pa.DataFrameSchema,
    columns: Sequence[Column],
    *,
    personal: bool = False,
    if_absent: Mapping[str, str] | None = None,
) -> Reader:
    """A column that the file lacks is empty. `if_absent` says what follows from that."""

    def read(data: bytes, file: str) -> Draft:
        draft = cast(read_cells(data, file, columns), columns)
        cells = draft.cells
        absent = {
            name: pl.lit(None, column.dtype.type)
            for name, column in schema.columns.items()
            if name not in (*draft.headers, "row")
        }
        # A column that is not read may be an absent one, under a header that we do not know.
        unread = [header for header in cells.headers if header not in draft.headers.values()]
        for name, effect in (if_absent or {}).items():
            if unread and name in absent:
                cells = cells.noting(
                    f"no column is headed {name}, so {effect}. Other columns are not read."
                )
        if unread and not personal:
            cells = cells.noting(f"Not read: {listed(unread)}.")
        rows = cells.frame.get_column(ROW, default=None)
        numbers = pl.int_range(1, pl.len() + 1) if rows is None else rows.cast(pl.Int64)
        frame = draft.frame.with_columns(row=numbers, **absent)
        return replace(draft, cells=cells, frame=frame, personal=personal)

    return Reader(read, schema, columns)
