"""Netting the corrections in a history of payments, which payroll books as negative rows."""

from collections.abc import Sequence

import polars as pl

from schemas.notes import Kind, note
from tasks.ingest.layout.columns import INDEX, Draft

_c = pl.col


def netted(draft: Draft, amounts: Sequence[str]) -> Draft:
    """The draft with each correction added to the member's payment of that date or before it.

    Rows of one date with no correction among them stay apart, since one may be pasted twice.
    """
    is_negative = pl.any_horizontal(_c(amounts) < 0).fill_null(False)
    corrections = draft.frame.filter(is_negative)
    if corrections.is_empty():
        return draft
    unreadable = [index for fault in draft.faults for index in fault.indices]
    is_readable = ~_c(INDEX).is_in(unreadable) & _c("date").is_not_null()
    is_netted = is_readable & (is_negative & is_readable).any().over("member_id", "date")
    of_corrected = is_readable & _c("member_id").is_in(corrections["member_id"].implode())
    rows = draft.frame.with_columns(netted=is_netted).filter(of_corrected.fill_null(False))
    by_date = _summed(rows, amounts, _c("date"), pl.when(~_c("netted")).then(INDEX))
    by_payment = _summed(by_date, amounts, (~is_negative).cum_sum())
    others = draft.frame.filter(~of_corrected.fill_null(False))
    frame = pl.concat([others, by_payment.select(others.columns)]).sort(INDEX)
    return draft.with_frame(frame).noting(
        note(
            Kind.ASSUMPTION,
            "corrections_netted",
            None,
            "row {rows}: a negative amount is deducted from the member's payment of that date, "
            "or else from the last one before it.",
            rows=draft.cells.rows_at(corrections[INDEX]),
        )
    )


def _summed(rows: pl.DataFrame, amounts: Sequence[str], *keys: pl.Expr) -> pl.DataFrame:
    """The rows summed by member and `keys`. A sum has the date and place of its first row."""
    sums = (pl.when(_c(name).count() > 0).then(_c(name).sum().round(6)) for name in amounts)
    groups = rows.sort("member_id", "date", INDEX).group_by(
        "member_id", *(key.alias(f"key {n}") for n, key in enumerate(keys)), maintain_order=True
    )
    firsts = [name for name in rows.columns if name not in ("member_id", *amounts)]
    return groups.agg(_c(firsts).first(), *sums).select(rows.columns)
