"""Notes on unread columns that could each be one that was read from another header."""

from collections.abc import Iterator, Sequence

import polars as pl

from schemas.notes import Kind, Note, note
from tasks.ingest import file_settings
from tasks.ingest.cells import header_list
from tasks.ingest.layout.columns import Column, Draft
from tasks.ingest.parsing import casts, cell_values, dates, words
from tasks.ingest.parsing.vocabulary import COMMON, mentions, plain, squeezed

_SAMPLE = 2000
# Amounts further apart than this factor are different things, as a salary and its bonus are.
_ALIKE = 5


def notes(draft: Draft, columns: Sequence[Column]) -> Iterator[Note]:
    """Yield a note for each column that could also have been read from another header."""
    for column in columns:
        taken = draft.headers[column.name]
        if column.name in (file_settings.current().columns or {}):
            continue
        if rivals := [header for header in draft.unread if _is_rival(draft, column, header)]:
            yield note(
                Kind.DATA,
                "rival_headers",
                None,
                "{column} is read from {header!r}, not from {rivals}. Set {key} to choose.",
                column=column.name,
                header=taken,
                rivals=header_list(rivals),
                key=file_settings.key(f"columns.{column.name}"),
            )


def like_absent_amounts(draft: Draft, columns: Sequence[Column]) -> list[str]:
    """The unread headers with figures that may be an optional amount which the file seems to lack.

    Such an amount counts as zero or is estimated, so nothing else would show the loss. Yearly
    amounts are left aside, since payroll exports many kinds of salary.
    """
    absent = [
        column
        for column in columns
        if column.kind is casts.count and not column.yearly and column.name not in draft.headers
    ]
    return [
        header
        for header in draft.unread
        if any(
            column.vocabulary.has_stem(column.name, header) and _has_figures(draft, column, header)
            for column in absent
        )
    ]


def _has_figures(draft: Draft, column: Column, header: str) -> bool:
    written = draft.cells.frame[header].drop_nulls().head(_SAMPLE)
    return len(written) > 0 and cell_values.cast(column, written).values.count() * 2 > len(written)


def _is_rival(draft: Draft, column: Column, header: str) -> bool:
    """Whether an unread column is headed like one of ours, and holds other values of its kind."""
    taken, frame = draft.headers[column.name], draft.cells.frame
    if not column.is_headed(header) and not _is_headed_alike(column, taken, header):
        return False
    if frame[header].equals(frame[taken]) or not frame[header].count():
        return False
    if column.is_headed(header):
        # Payroll exports several numbers for each member, and any of them serves.
        return column.kind is not casts.text or column.likeness(header) > 2
    if column.kind is casts.text:
        return False
    written = frame[header].drop_nulls().head(_SAMPLE)
    if column.kind in casts.DATES:
        written = dates.without_open_ends(written)
    values = cell_values.cast(column, written).values
    if values.count() * 2 <= len(written):
        return False
    if column.kind is not casts.count:
        return True
    ratio = pl.select(pl.lit(values).median() / pl.lit(draft.frame[column.name]).median()).item()
    return ratio is not None and 1 / _ALIKE < ratio < _ALIKE


def _is_headed_alike(column: Column, taken: str, header: str) -> bool:
    """Whether a header has one of a column's stems, or says what `taken` says and more."""
    more = " ".join(word for word in plain(header).split() if word not in plain(taken).split())
    if mentions(more, words.OTHER_SUBJECTS) or mentions(more, words.SHORTER_PERIODS):
        return False
    if column.name != "birth_date" and COMMON.is_further_header("birth_date", header):
        return False
    # "Date" or "Jahr" is part of too many headers to mean anything.
    is_specific = column.name not in ("date", "year", "age", "sex", "count")
    extends = is_specific and (
        squeezed(taken) in squeezed(header)
        or set(plain(taken).split()) < set(plain(header).split())
    )
    return extends or column.vocabulary.has_stem(column.name, header)
