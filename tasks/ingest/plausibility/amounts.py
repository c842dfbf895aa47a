"""Notes on amounts whose size or spelling suggests another unit, or another column's cell."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import polars as pl

from schemas.notes import Kind, Note, Quoted, note
from tasks.ingest import file_settings
from tasks.ingest.layout.columns import Column, Draft
from tasks.ingest.parsing import casts, words
from tasks.ingest.parsing.vocabulary import mentions


class _Distance(NamedTuple):
    """The factors by which a stray is `below` or `above` the median, and from the nearest."""

    below: float
    above: float
    gap: float


# Balances and points differ widely, so only a slip of a thousand stands out. Salaries lie close
# enough for one of twelve, though less so upwards, where managers are.
_THOUSANDFOLD = _Distance(below=300, above=300, gap=50)
_TWELVEFOLD = _Distance(below=5.5, above=6.5, gap=2.2)
# The most by which the ninth decile of amounts that lie close exceeds their first.
_CLOSE = 8
_DIGITS = r"^\d+$"


def notes(draft: Draft, columns: Sequence[Column], *, history: bool) -> Iterator[Note]:
    """Yield the notes on each column of amounts, which in a `history` are payments."""
    for column in columns:
        if column.kind is casts.count and column.name != "count":
            yield from _shifted(draft, column)
            yield from _strays(draft, column, history=history)
            if column.name not in (file_settings.current().scale or {}):
                yield from _other_unit(draft, column)


def _strays(draft: Draft, column: Column, *, history: bool) -> Iterator[Note]:
    """Yield a note on the few amounts that a wide gap sets apart from all the others."""
    values = draft.frame[column.name]
    sizes = values.filter(values > 0).to_numpy()
    if len(sizes) < 2 or sizes.max() < sizes.min() * _TWELVEFOLD.below:
        return
    sizes = np.sort(sizes)
    median, steps = sizes[len(sizes) // 2], sizes[1:] / sizes[:-1]
    is_periodic = (column.yearly or (history and column.required)) and len(sizes) > 2
    for far in (_TWELVEFOLD, _THOUSANDFOLD) if is_periodic else (_THOUSANDFOLD,):
        low = sizes[:-1][(steps >= far.gap) & (sizes[:-1] * far.below <= median)].max(initial=0)
        high = sizes[1:][(steps >= far.gap) & (sizes[1:] >= median * far.above)].min(initial=np.inf)
        others = sizes[(sizes > low) & (sizes < high)]
        if len(others) == len(sizes):
            continue
        is_stray = ((values > 0) & ((values <= low) | (values >= high))).fill_null(False)
        if far is _TWELVEFOLD:
            is_stray &= bool(np.quantile(others, 0.9) < _CLOSE * np.quantile(others, 0.1))
            is_stray &= ~(_at_either_end(draft) & (values <= low)) if history else True
        if is_stray.any():
            yield note(
                Kind.DATA,
                "amounts_far_from_others",
                None,
                "row {rows}: {header!r} has {found:,.2f}, where the others are near {usual:,.2f}. "
                "Is it in another unit, or for another period?",
                rows=draft.cells.rows_at(is_stray),
                header=draft.headers[column.name],
                found=Quoted(values.filter(is_stray)[0]),
                usual=float(np.median(others)),
            )
            return


def _at_either_end(draft: Draft) -> pl.Series:
    """For each payment, whether it is a member's first or last of several, which may be in part."""
    day = pl.col("date")
    is_end = ((day == day.min()) != (day == day.max())).over("member_id")
    return draft.frame.select(is_end.fill_null(False)).to_series()


def _other_unit(draft: Draft, column: Column) -> Iterator[Note]:
    """Yield a note if a whole column seems to be in cents, or is said to be for a month."""
    header, key = draft.headers[column.name], file_settings.key(f"scale.{column.name}")
    written, values = draft.cells.frame[header].head(1000).drop_nulls(), draft.frame[column.name]
    median = pl.select(pl.lit(values.filter(values > 0)).median()).item() or 0
    # Mainframes pad amounts to one width, and leave out the decimal mark.
    is_padded = written.str.contains(r"^\d{7,}$").all() and written.str.starts_with("0").any()
    if median > (column.usual_below or np.inf) or (median and is_padded and not column.yearly):
        yield note(
            Kind.DATA,
            "amounts_may_be_cents",
            None,
            "{column} is read from {header!r}, with a median of {median:,.0f}. If these are "
            "cents, set {key} to 0.01, or else to 1.",
            column=column.name,
            header=header,
            median=median,
            key=key,
        )
    said = [text for _, text in draft.cells.above if mentions(text, words.SHORTER_PERIODS)]
    said = said if looks_short(column, median) else []
    if column.yearly and (said or mentions(header, words.SHORTER_PERIODS)):
        yield note(
            Kind.DATA,
            "amounts_said_monthly",
            None,
            "{column} is read as a yearly amount, though the file says {text!r}. Set {key} to "
            "the number of payments in a year, or to 1.",
            column=column.name,
            text=(said[0] if said else header)[:80],
            key=key,
        )


def looks_short(column: Column, median: float) -> bool:
    """Whether yearly amounts with this median are low enough to be those of a shorter period."""
    return median < (column.usual_below or np.inf) / 20


def _shifted(draft: Draft, column: Column) -> Iterator[Note]:
    """Yield a note on rows in which an unquoted comma seems to have split a number in two.

    If the last columns are spare, no row is too long. But one of them then has a figure that most
    rows lack, and an amount is, or is followed by, the digits after the comma.
    """
    cells, header = draft.cells, draft.headers[column.name]
    place = cells.headers.index(header)
    spare = [cells.frame[name] for name in cells.headers[place + 1 :] if name in draft.unread]
    if cells.separator != "," or not spare or not (cells.frame[header].str.len_bytes() < 4).any():
        return
    figures = (each.str.contains(r"^\d[\d./-]*$").fill_null(False) for each in spare)
    pushed = pl.select(pl.any_horizontal(False, *(f for f in figures if not f.all()))).to_series()
    if not pushed.any():
        return
    own, after = cells.frame[header], cells.frame[cells.headers[place + 1]]
    before = cells.frame[cells.headers[max(place - 1, 0)]]
    width = own.filter(~pushed).str.len_bytes().median() if not pushed.all() else None
    is_short = own.str.len_bytes() < width if width else pl.repeat(False, len(own), eager=True)
    is_tail = own.str.contains(r"^\d{2,3}$|^[1-9]$") & before.str.contains(_DIGITS)
    is_tail &= after.str.contains(r"^\d") & (after.str.len_bytes() > own.str.len_bytes())
    is_head = own.str.contains(r"^[1-9]\d{0,2}$") & after.str.contains(r"^\d{3}(\.\d+)?$")
    is_head &= own.str.len_bytes() + 1 < (width or 0)
    if (shifted := (pushed & is_short & (is_tail | is_head)).fill_null(False)).any():
        yield note(
            Kind.DATA,
            "cells_may_be_shifted",
            None,
            "row {rows}: a comma within a number may have shifted the cells, so that {header!r} "
            "holds {found!r}. Put such numbers in quotes.",
            rows=cells.rows_at(shifted),
            header=header,
            found=Quoted(own.filter(shifted)[0]),
        )
