"""Readers of a fund's own records, such as members. Each row keeps its number for messages."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import pandera.polars as pa
import polars as pl

from schemas.notes import Kind, Note, note
from tasks.ingest.cells import ROW, header_list
from tasks.ingest.layout import as_of, corrections, other_rows
from tasks.ingest.layout.columns import INDEX, Column, Draft, cast, with_vocabulary
from tasks.ingest.parsing import casts
from tasks.ingest.parsing.vocabulary import COMMON, Vocabulary
from tasks.ingest.plausibility import amounts, rivals, rows, side_columns
from tasks.ingest.sources import Reader

# The yearly amounts that several inputs have, each with its `Column.usual_below`.
_YEARLY = {"salary": 500_000, "pension": 300_000}


def record_reader(
    schema: pa.DataFrameSchema,
    columns: Sequence[Column],
    *,
    personal: bool = False,
    any_unit: bool = False,
    history: bool = False,
    vocabulary: Vocabulary = COMMON,
    if_absent: Mapping[str, Note] | None = None,
) -> Reader:
    """A reader for a table of records, in which a column that the file lacks is empty.

    `if_absent` has, by column, the note to give if the file lacks it but has unread columns. A
    `personal` file has rows of persons, and is expected to have columns that we do not read. With
    `any_unit`, amounts may be in thousands. A `history` has payments by `member_id` and `date`.
    """
    columns = [_as_record(column) for column in with_vocabulary(columns, vocabulary)]

    def read(data: bytes, file: str) -> Draft:
        draft = cast(as_of.read_dated_cells(data, file, columns), columns, any_unit=any_unit)
        draft, headings = other_rows.without(draft, columns)
        present = [column for column in columns if column.name in draft.headers]
        absent = {
            name: pl.lit(None, column.dtype.type)
            for name, column in schema.columns.items()
            if name not in (*draft.headers, "row")
        }
        # A column that is not read may be an absent one, under a header that we do not know.
        if draft.unread:
            draft = draft.noting(
                *(told for name, told in (if_absent or {}).items() if name in absent)
            )
        draft = side_columns.checked(draft, present, headings, of_persons=personal and not history)
        draft = draft.noting(*rivals.notes(draft, present))
        draft = draft.noting(*amounts.notes(draft, present, history=history))
        if personal:
            draft = draft.noting(*rows.pasted_twice(draft))
            if missed := rivals.like_absent_amounts(draft, columns):
                draft = draft.noting(not_read(missed))
        elif draft.unread:
            draft = draft.noting(not_read(draft.unread))
        figures = [column.name for column in present if column.kind is casts.count]
        if history:
            draft = corrections.netted(draft, figures)
            draft = draft.noting(*rows.gaps(draft))
        numbers = draft.cells.frame.get_column(ROW, default=None)
        at = draft.frame[INDEX]
        numbers = at + 1 if numbers is None else numbers.gather(at)
        frame = draft.frame.with_columns(row=numbers.cast(pl.Int64), **absent)
        return replace(draft, frame=frame, personal=personal, tied=figures if personal else ())

    return Reader(read, schema, columns)


def _as_record(column: Column) -> Column:
    """A column with what holds in all records: amounts may be dated, and some are yearly."""
    if column.kind is not casts.count:
        return column
    usual = column.usual_below or _YEARLY.get(column.name)
    return replace(
        column, dated=True, yearly=column.yearly or column.name in _YEARLY, usual_below=usual
    )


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
