"""Readers of a fund's own records, such as members. Each row keeps its number for messages."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import pandera.polars as pa
import polars as pl

from schemas.errors import InputError
from schemas.notes import Kind, Note, note
from tasks.ingest import file_settings
from tasks.ingest.cells import ROW, Cells, header_list, row_list
from tasks.ingest.layout import total_rows
from tasks.ingest.layout.breakdowns import distinct, listed
from tasks.ingest.layout.columns import Column, Draft, cast, with_vocabulary
from tasks.ingest.layout.sheets import read_cells
from tasks.ingest.parsing import casts
from tasks.ingest.parsing.vocabulary import COMMON, Vocabulary
from tasks.ingest.sources import Reader

_CURRENCY = ("currency", "devise", "monnaie", "wahrung", "waehrung", "munt", "valuta")


def record_reader(
    schema: pa.DataFrameSchema,
    columns: Sequence[Column],
    *,
    personal: bool = False,
    any_unit: bool = False,
    vocabulary: Vocabulary = COMMON,
    if_absent: Mapping[str, Note] | None = None,
) -> Reader:
    """A reader for a table of records, in which a column that the file lacks is empty.

    `if_absent` has, by column, the note to give if the file lacks it but has unread columns. The
    unread headers of a `personal` file are never repeated. With `any_unit`, amounts may be in
    thousands.
    """
    columns = with_vocabulary(columns, vocabulary)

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
        if unread:
            cells = cells.noting(
                *(told for name, told in (if_absent or {}).items() if name in absent)
            )
        cells = cells.noting(*_rival_headers(draft, columns, unread))
        _require_one_currency(cells, unread)
        if unread and not personal:
            cells = cells.noting(not_read(unread))
        rows = cells.frame.get_column(ROW, default=None)
        numbers = pl.int_range(1, pl.len() + 1) if rows is None else rows.cast(pl.Int64)
        frame = draft.frame.with_columns(row=numbers, **absent)
        return replace(draft, cells=cells, frame=frame, personal=personal)

    return Reader(read, schema, columns)


def schema_record_reader(
    schema: pa.DataFrameSchema,
    *special: Column,
    fractions: Collection[str] = (),
    personal: bool = False,
    any_unit: bool = False,
    vocabulary: Vocabulary = COMMON,
) -> Reader:
    """A `record_reader` for the columns of a schema. One that may be empty may also be absent.

    A column of numbers holds amounts, unless it is among the `fractions` or is `special`.
    Without a column `count`, each row is one member.
    """

    def kind(name: str, column: pa.Column) -> casts.Kind:
        if column.dtype.type == pl.String:
            return casts.text
        return casts.fraction if name in fractions else casts.count

    columns = {
        name: Column(name, kind(name, column), required=not column.nullable)
        for name, column in schema.columns.items()
        if name != "row"
    } | {column.name: column for column in special}
    uncounted = note(
        Kind.DATA,
        "no_count_column",
        None,
        "no column is headed count, so each row is one member. Other columns are not read.",
    )
    return record_reader(
        schema,
        list(columns.values()),
        personal=personal,
        any_unit=any_unit,
        vocabulary=vocabulary,
        if_absent={"count": uncounted},
    )


def not_read(headers: Sequence[str]) -> Note:
    """The note that names the columns of a file which no reader knows."""
    return note(
        Kind.UNUSED,
        "columns_not_read",
        None,
        "these columns are not read: {headers}.",
        headers=header_list(headers),
    )


def _rival_headers(draft: Draft, columns: Sequence[Column], unread: Sequence[str]) -> list[Note]:
    """A note for each column that could also have been read from another header."""
    return [
        note(
            Kind.DATA,
            "rival_headers",
            None,
            "{column} is read from {header!r}, not from {rivals}. Set {key} to choose.",
            column=column.name,
            header=draft.headers[column.name],
            rivals=header_list(rivals),
            key=file_settings.key(f"columns.{column.name}"),
        )
        for column in columns
        if (rivals := list(filter(column.is_headed, unread)))
    ]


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
    """The draft without the rows that are named like a total and sum the rows above them.

    Such a total repeats the year or the date of its rows, and so looks like one of them.
    """
    cells, read = draft.cells, [column for column in columns if column.name in draft.headers]
    typed = [draft.headers[column.name] for column in read if column.kind is not casts.text]
    amounts = draft.frame.select(column.name for column in read if column.kind is casts.count)
    sums, others = total_rows.labelled(cells, [h for h in cells.headers if h not in typed], amounts)
    if sums:
        cells = cells.noting(
            note(
                Kind.ASSUMPTION,
                "sums_left_out",
                None,
                "totals of the rows above them are not counted: row {rows}.",
                rows=row_list(cells.frame[ROW].gather(sums)),
            )
        )
    if others:
        cells = cells.noting(
            note(
                Kind.DATA,
                "total_counted_as_data",
                None,
                "rows that are named like a total or a mean are counted as data: row {rows}.",
                rows=row_list(cells.frame[ROW].gather(others)),
            )
        )
    if not sums:
        return replace(draft, cells=cells)
    fewer = cells.frame.filter(~pl.int_range(pl.len()).is_in(sums))
    return cast(replace(cells, frame=fewer), columns, any_unit=True)
