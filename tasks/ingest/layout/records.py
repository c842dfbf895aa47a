"""Tables of a fund's own records, which keep each row's number to name faults by."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandera.polars as pa
import polars as pl

from schemas.errors import InputError, spans
from tasks.ingest import file_settings
from tasks.ingest.cells import ROW, Cells
from tasks.ingest.layout import total_rows
from tasks.ingest.layout.breakdowns import distinct, listed
from tasks.ingest.layout.columns import Column, Draft, cast
from tasks.ingest.layout.sheets import read_cells
from tasks.ingest.parsing import casts
from tasks.ingest.sources import Reader

_CURRENCY = ("currency", "devise", "monnaie", "wahrung", "waehrung", "munt", "valuta")


def record_reader(
    schema: pa.DataFrameSchema,
    columns: Sequence[Column],
    *,
    personal: bool = False,
    any_unit: bool = False,
    if_absent: Mapping[str, str] | None = None,
) -> Reader:
    """A column that the file lacks is empty. `if_absent` says what follows from that."""

    def read(data: bytes, file: str) -> Draft:
        draft = _without_sums(
            cast(read_cells(data, file, columns), columns, any_unit=any_unit), columns
        )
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
        for column in columns:
            if rivals := list(filter(column.is_headed, unread)):
                cells = cells.noting(
                    f"{column.name} is read from {draft.headers[column.name]!r}, not from "
                    f"{listed(rivals)}. Set {file_settings.key('columns')}.{column.name} to choose."
                )
        _require_one_currency(cells, unread)
        if unread and not personal:
            cells = cells.noting(f"Not read: {listed(unread)}.")
        rows = cells.frame.get_column(ROW, default=None)
        numbers = pl.int_range(1, pl.len() + 1) if rows is None else rows.cast(pl.Int64)
        frame = draft.frame.with_columns(row=numbers, **absent)
        return replace(draft, cells=cells, frame=frame, personal=personal)

    return Reader(read, schema, columns)


def _require_one_currency(cells: Cells, unread: Sequence[str]) -> None:
    for header in unread:
        if casts.plain(header) in _CURRENCY:
            codes = {label.upper() for label in distinct(cells, header)}
            if len(codes := {code for code in codes if len(code) == 3 and code.isalpha()}) > 1:
                raise InputError(
                    f"{cells.file}: {header!r} holds {listed(sorted(codes))}; "
                    "give all amounts in one currency"
                )


def _without_sums(draft: Draft, columns: Sequence[Column]) -> Draft:
    """A total may repeat the year or the date of its rows, and so look like one of them."""
    cells, read = draft.cells, [column for column in columns if column.name in draft.headers]
    typed = [draft.headers[column.name] for column in read if column.kind is not casts.text]
    amounts = draft.frame.select(column.name for column in read if column.kind is casts.count)
    sums, others = total_rows.labelled(cells, [h for h in cells.headers if h not in typed], amounts)
    for indices, note in (
        (sums, "totals of the rows above them are not counted"),
        (others, "rows that are named like a total or a mean are counted as data"),
    ):
        if indices:
            rows = spans(cells.frame[ROW].gather(indices[:20]))
            cells = cells.noting(f"{note}: row {rows}{' and others' * (len(indices) > 20)}.")
    if not sums:
        return replace(draft, cells=cells)
    fewer = cells.frame.filter(~pl.int_range(pl.len()).is_in(sums))
    again = cast(replace(cells, frame=fewer), columns, any_unit=True)
    return replace(again, cells=replace(again.cells, notes=list(dict.fromkeys(again.cells.notes))))
