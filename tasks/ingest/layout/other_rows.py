"""The rows among records that are no records: headings of groups, counts, sums and means."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from schemas.notes import Kind, Note, note
from tasks.ingest.cells import ROW, Cells
from tasks.ingest.layout import total_rows
from tasks.ingest.layout.columns import Column, Draft, cast
from tasks.ingest.parsing import casts, words
from tasks.ingest.parsing.vocabulary import mentions

# More rows than this without a date or a label are a faulty column, and no layout.
_MOST_ROWS = 5000
_WORD = re.compile(r"(?:^|\s)[^\W\d_]{2}[^\s\d]*(?:\s|$)")
_WHOLE = re.compile(r"(?<![\d.,/-])\d{1,3}(?:[ '’.,]?\d{3})*(?![\d.,/-]\d|\d)")


def without(draft: Draft, columns: Sequence[Column]) -> tuple[Draft, pl.Series | None]:
    """The draft without such rows, and the heading under which each record stands, if any."""
    read = [column for column in columns if column.name in draft.headers]
    cells = draft.cells
    if not cells.has_rows or cells.turned:
        return draft, None
    amounts = draft.frame.select(column.name for column in read if column.kind is casts.count)
    keyless = _keyless(draft, read)
    headings, counts, summaries = {}, {}, []
    for index, texts in keyless.items():
        line = " ".join(texts.values())
        if _is_heading(draft, index, texts):
            headings[index] = line
        elif len(texts) <= 2 and mentions(line, words.COUNTS) and (count := _count(line)):
            counts[index] = count
        elif mentions(next(iter(texts.values())), f"{words.SUMMARIES}, {words.ENDS}"):
            summaries.append(index)
    rest = [index for index in keyless if index not in (*headings, *counts, *summaries)]
    typed = [draft.headers[column.name] for column in read if column.kind is not casts.text]
    names = [header for header in cells.headers if header not in typed]
    named_sums, named = total_rows.labelled(cells, names, amounts, skipped=list(keyless))
    sums = [*named_sums, *total_rows.summing(amounts, rest, skipped=[*keyless, *named_sums])]
    dropped = sorted({*headings, *counts, *summaries, *sums})
    is_record = pl.repeat(True, len(cells.frame), eager=True).scatter(dropped, False)
    if not is_record.any():
        return draft, None
    cells = cells.noting(
        *_notes(cells, sums=sums, named=named, others=[*headings, *counts, *summaries]),
        *_miscounts(draft, counts, is_record),
    )
    if not dropped:
        return replace(draft, cells=cells), None
    under = pl.repeat(None, len(is_record), dtype=pl.String, eager=True)
    under = (
        under.scatter(list(headings), list(headings.values())).forward_fill() if headings else under
    )
    fewer = replace(cells, frame=cells.frame.filter(is_record))
    return cast(fewer, columns, any_unit=True), under.filter(is_record) if headings else None


def _keyless(draft: Draft, read: Sequence[Column]) -> dict[int, dict[str, str]]:
    """The filled cells, by index and header, of the rows that lack a record's dates and labels.

    Such a row may have one whole number, since a count can stand under the ages. A row of one or
    two cells is among them whatever it holds.
    """
    cells = draft.cells.frame.select(draft.cells.headers).drop(list(draft.cells.given))
    own = [column for column in read if draft.headers[column.name] in cells.columns]
    keys = {c: draft.frame[c.name] for c in own if not draft.frame[c.name].dtype.is_float()}
    if not any(values.has_nulls() for column, values in keys.items() if column.required):
        return {}
    typed = [values for column, values in keys.items() if column.kind is not casts.text]
    lacks = pl.any_horizontal(
        False, *(values.is_null() for c, values in keys.items() if c.required)
    )
    known = (v.is_not_null().cast(pl.Int8) * (1 if v.dtype.is_integer() else 2) for v in typed)
    is_bare = pl.sum_horizontal(0, *known) < 2
    is_lone = pl.sum_horizontal(each.is_not_null() for each in cells) <= 2
    at = pl.select(lacks & (is_bare | is_lone)).to_series().arg_true()
    if len(at) > _MOST_ROWS:
        return {}
    filled = ({h: cell for h, cell in row.items() if cell} for row in cells[at].rows(named=True))
    return {index: texts for index, texts in zip(at, filled, strict=True) if texts}


def _is_heading(draft: Draft, index: int, texts: dict[str, str]) -> bool:
    """Whether a row is words alone, above other rows, and no identifier like the others."""
    (header, text), *more = texts.items()
    if len(more) > 1 or index == len(draft.frame) - 1:
        return False
    if mentions(text, words.GROUPS):
        return not mentions(text, words.COUNTS) and not mentions(text, words.SUMMARIES)
    if more:
        return False
    if header == draft.headers.get("member_id"):
        below = draft.cells.frame[header].slice(index + 1, 20).drop_nulls()
        if all(_WORD.search(cell) for cell in below):
            return False
    return bool(_WORD.search(text))


def _count(line: str) -> int | None:
    """The one whole number in a line, or None."""
    found = _WHOLE.findall(line)
    return int(re.sub(r"\D", "", found[0])) if len(found) == 1 else None


def _miscounts(draft: Draft, counts: dict[int, int], is_record: pl.Series) -> Iterator[Note]:
    """Yield a note if the file's last count of its records fits neither all nor a group."""
    cells, frame = draft.cells, draft.frame.filter(is_record)
    stated = [(cells.frame[ROW][index], count) for index, count in counts.items()]
    stated += [
        (row, count)
        for row, line in cells.below
        if len(line.split()) < 6 and mentions(line, words.COUNTS) and (count := _count(line))
    ]
    if not stated:
        return
    row, count = stated[-1]
    edges = np.array([-1, *(~is_record).arg_true(), len(is_record)])
    fitting = {len(frame), *(np.diff(edges) - 1)}
    if "count" in frame.columns:
        fitting.add(round(frame["count"].sum()))
    if "member_id" in frame.columns:
        fitting.add(frame["member_id"].n_unique())
    if count not in fitting:
        yield note(
            Kind.DATA,
            "count_is_not_the_rows",
            None,
            "row {row} counts {count:,}, but {rows:,} rows are read: check that none is missing.",
            row=row,
            count=count,
            rows=len(frame),
        )


def _notes(cells: Cells, *, sums: list[int], named: list[int], others: list[int]) -> Iterator[Note]:
    """Yield the notes on the rows that are left out, and on those only `named` like a total."""
    if sums:
        yield note(
            Kind.ASSUMPTION,
            "sums_left_out",
            None,
            "totals of the rows above them are not counted: row {rows}.",
            rows=cells.rows_at(pl.Series(sums)),
        )
    if named:
        yield note(
            Kind.DATA,
            "total_counted_as_data",
            None,
            "rows that are named like a total or a mean are counted as data: row {rows}.",
            rows=cells.rows_at(pl.Series(named)),
        )
    if others:
        yield note(
            Kind.ASSUMPTION,
            "headings_left_out",
            None,
            "headings, counts and summaries are not read as records: row {rows}.",
            rows=cells.rows_at(pl.Series(others)),
        )
