"""Recognising the rows that are not data: totals, and the header repeated on each page."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from schemas.notes import Kind, Note, note
from tasks.ingest.cells import HEADER, ROW, Cells, row_list

_WORD = (
    "(?:(?:grand|sous|sub|zwischen|gesamt|eind)[ -]?)?"
    "(?:totale?s?|totaux|totaal|summe|somme|sum|(?:ins)?gesamt|ergebnis|ensemble)"
)
_ONLY_TOTAL = rf"(?i)^{_WORD}(?: g[eé]n[eé]raa?l)?\s*:?$"
_TOTAL = rf"(?i)^{_WORD}\b|\b{_WORD}\s*:?$"
_SUMMARY = rf"(?i)^(?:{_WORD}|moyenne|durchschnitt|mittelwert|gemiddelde?|average)\b"


def without(cells: Cells, typed: Mapping[str, pl.Series], required: Sequence[str]) -> Cells | None:
    """The cells without totals and repeated headers, or None if there is no such row.

    `typed` has the values by header. A row whose labels all read is data, whatever it is called: a
    member with dates may be named Total.
    """
    labels = [header for header in typed if not typed[header].dtype.is_float()]
    keys = [header for header in labels if header in required and header not in cells.given]
    if not keys or not cells.has_rows:
        return None
    unread = pl.DataFrame({h: typed[h].is_null() & cells.frame[h].is_not_null() for h in labels})
    empty = (cells.frame[header].is_null() for header in keys)
    suspect = pl.select(pl.any_horizontal(*unread, *empty)).to_series()
    if len(keys) == 1 and typed[keys[0]].dtype == pl.String:
        suspect |= cells.frame[keys[0]].str.contains(_ONLY_TOTAL).fill_null(False)
    if not suspect.any():
        return None
    at = suspect.arg_true()
    rows, typed_keys = cells.frame[at], pl.DataFrame({header: typed[header] for header in keys})
    totals = at.filter(
        _are_totals(rows, unread[at], keys, cells.headers)
        | _are_summed(rows, typed_keys[at], cells.headers)
    )
    repeated = pl.all_horizontal(
        rows[h].is_in([h.strip(), h.rpartition(" (")[0]]) for h in typed if h not in cells.given
    )
    dropped = pl.concat([totals, at.filter(pl.select(repeated).to_series())]).unique()
    if len(dropped) in (0, len(cells.frame)):
        return None
    is_data = pl.repeat(True, len(cells.frame), eager=True).scatter(dropped.sort(), False)
    fewer = replace(cells, frame=cells.frame.filter(is_data))
    return fewer.noting(*_notes(cells, typed, totals, is_data)) if len(totals) else fewer


def labelled(
    cells: Cells, names: Sequence[str], amounts: pl.DataFrame, skipped: Sequence[int]
) -> tuple[list[int], list[int]]:
    """The indices of the rows named like a total: those that sum the rows above, and the others.

    `names` are the headers under which the word is looked for. `skipped` rows are no records.
    """
    if not names or amounts.is_empty():
        return [], []
    says = (pl.nth(cells.frame.columns.index(name)).str.contains(_SUMMARY) for name in names)
    called = cells.frame.select(pl.any_horizontal(says).fill_null(False)).to_series()
    if not 0 < called.sum() <= len(called) / 2:
        return [], []
    at = sorted(set(called.arg_true()) - set(skipped))
    sums = summing(amounts, at, skipped)
    return sums, sorted(set(at) - set(sums))


def summing(amounts: pl.DataFrame, indices: Sequence[int], skipped: Sequence[int]) -> list[int]:
    """Those of these rows whose amounts are the sums of the records above, but for `skipped`."""
    if not indices or amounts.is_empty():
        return []
    at, figures = np.array(indices), amounts.fill_null(0).to_numpy()
    is_record = np.ones(len(figures), bool)
    is_record[[*indices, *skipped]] = False
    running, rows = np.cumsum(figures * is_record[:, None], axis=0)[at], np.cumsum(is_record)[at]
    own, is_sum = figures[at], np.zeros(len(at), bool)
    # A grand total sums all rows above it, and a subtotal those since the last one.
    for sums, parts in (
        (running, rows),
        (np.diff(running, axis=0, prepend=0), np.diff(rows, prepend=0)),
    ):
        fits = abs(own - sums) <= np.minimum(parts[:, None] / 2, abs(sums) / 1000)
        is_sum |= (parts > 1) & own.any(axis=1) & (fits | (own == 0)).all(axis=1)
    return [int(index) for index in at[is_sum]]


def _are_totals(
    rows: pl.DataFrame, unread: pl.DataFrame, keys: Sequence[str], headers: Sequence[str]
) -> pl.Series:
    """For each row, whether the word for a total stands in place of its labels."""
    says = {header: rows[header].str.contains(_TOTAL).fill_null(False) for header in headers}
    # Either the row has no label but the word, or the word stands in place of one label.
    unlabelled = pl.any_horizontal(*says.values()) & pl.all_horizontal(
        says[header] | rows[header].is_null() for header in keys
    )
    in_place = pl.any_horizontal(says[column.name] & column for column in unread)
    others_read = pl.all_horizontal(says[column.name] | ~column for column in unread)
    return pl.select(unlabelled | (in_place & others_read)).to_series()


def _are_summed(rows: pl.DataFrame, keys: pl.DataFrame, headers: Sequence[str]) -> pl.Series:
    """For each row, whether it is a total in which a spreadsheet also summed ages or years.

    Such a row starts with the word for a total, and lacks a label.
    """
    first = rows[headers[0]].str.contains(_ONLY_TOTAL)
    others = [key for key in keys if key.name != headers[0]]
    lacks = pl.any_horizontal(False, *(key.is_null() for key in others))
    sums = pl.all_horizontal(True, *(key.is_null() for key in others if not key.dtype.is_integer()))
    return pl.select(first.fill_null(False) & lacks & sums).to_series()


def _notes(
    cells: Cells, typed: Mapping[str, pl.Series], totals: pl.Series, is_data: pl.Series
) -> list[Note]:
    """The note that totals are left out, and one for each figure of a lone total that is off."""
    rows = cells.frame[ROW].gather(totals)
    if (
        HEADER in cells.frame.columns
        and rows.is_in(cells.frame[ROW].filter(is_data).implode()).any()
    ):
        return [
            note(Kind.ASSUMPTION, "total_columns_left_out", None, "its totals are not counted.")
        ]
    notes = [
        note(
            Kind.ASSUMPTION,
            "total_rows_left_out",
            None,
            "totals are not counted: row {rows}.",
            rows=row_list(rows),
        )
    ]
    if len(totals) > 1:
        return notes
    for header, values in typed.items():
        total, parts = values[totals[0]], values.filter(is_data)
        # Each row may be rounded by a half.
        if isinstance(total, float) and abs(total - float(parts.sum())) > len(parts) / 2:
            notes.append(
                note(
                    Kind.DATA,
                    "total_is_not_the_sum",
                    None,
                    "the total in row {row} has {total:,.2f} under {header!r}, but the rows add "
                    "up to {sum:,.2f}: check that none is missing.",
                    row=rows[0],
                    total=total,
                    header=header,
                    sum=float(parts.sum()),
                )
            )
    return notes
