"""Notes on rows that a file seems to have twice, or to lack."""

from collections.abc import Iterator

import polars as pl

from schemas.notes import Kind, Note, Quoted, note
from tasks.ingest.layout.columns import INDEX, Column, Draft
from tasks.ingest.parsing import casts

_c = pl.col
_ID = Column("member_id", casts.text)
_YEAR_DAYS, _MONTH_DAYS = 366, 28
# A wait of this many usual periods has a payment missing.
_GAP = 1.75


def pasted_twice(draft: Draft) -> Iterator[Note]:
    """Yield a note on rows that are the same member, in a file whose identifiers are not read.

    Such rows have one identifier and the same labels. With no identifier they are alike in every
    cell, which says something only if the file has counts, or a column that tells rows apart.
    """
    if "member_id" in draft.headers or len(draft.frame) < 2:
        return
    cells = draft.cells.frame
    if identifiers := [cells[header] for header in draft.unread if _ID.is_headed(header)]:
        labels = [each for each in draft.frame.drop(INDEX) if not each.dtype.is_float()]
        key, known = [*identifiers, *labels], identifiers[0].is_not_null()
    else:
        top = cells.head(1000)
        tells_apart = any(top[header].n_unique() > len(top) / 2 for header in draft.unread)
        if not tells_apart and "count" not in draft.headers:
            return
        key, known = [cells[header] for header in draft.cells.headers], cells[:, 0].is_not_null()
    twice = pl.DataFrame({str(n): each for n, each in enumerate(key)}).is_duplicated() & known
    if twice.any():
        yield note(
            Kind.DATA,
            "rows_pasted_twice",
            None,
            "rows {rows} seem to be the same members more than once, and each is counted. "
            "Remove any that was pasted twice.",
            rows=draft.cells.rows_at(twice),
        )


def gaps(draft: Draft) -> Iterator[Note]:
    """Yield a note on payments that follow a member's last one by more than the usual period."""
    paid = draft.frame.select(INDEX, "member_id", "date").drop_nulls().sort("member_id", "date")
    follows = _c("member_id") == _c("member_id").shift()
    waits = paid.with_columns(
        before=_c("date").shift(), days=_c("date").diff().dt.total_days()
    ).filter(follows, _c("days") >= _MONTH_DAYS)
    is_long = _c("days") > _GAP * _YEAR_DAYS
    if len(waits) and waits.select(_c("days").max() > _GAP * _c("days").min()).item():
        # A first period may be short, and a plan may change its frequency. So a wait of under two
        # years counts only if it is longer than those on both sides, among three or more.
        before, after = (_c("days").shift(n).over("member_id") for n in (1, -1))
        usual = pl.coalesce(pl.max_horizontal(before, after), _YEAR_DAYS)
        is_long |= (_c("days") > _GAP * usual) & (pl.len().over("member_id") > 2)
    waits = waits.filter(is_long)
    if len(waits):
        first = waits.sort(INDEX).row(0, named=True)
        yield note(
            Kind.DATA,
            "gaps_in_history",
            None,
            "row {rows}: payments seem to be missing before it, first between {start} and {end}, "
            "and none is assumed. Add them, if need be with amounts of 0.",
            rows=draft.cells.rows_at(waits[INDEX]),
            start=Quoted(first["before"]),
            end=Quoted(first["date"]),
        )
