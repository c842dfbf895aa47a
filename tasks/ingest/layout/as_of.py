"""Records whose date or year has no column: it stands in a title, or in the headers of amounts."""

import re
from collections.abc import Sequence
from dataclasses import replace

import polars as pl

from schemas.errors import InputError
from schemas.notes import Kind, note
from tasks.ingest import file_settings
from tasks.ingest.cells import ROW, Cells, header_list
from tasks.ingest.layout.columns import AGE, YEAR, Column, absent, find
from tasks.ingest.layout.sheets import NoSuchTableError, read_cells
from tasks.ingest.parsing import casts, units, words
from tasks.ingest.parsing.vocabulary import mentions

_DAY = re.compile(r"\d\d?[./-]\d\d?[./-]\d{4}|\d{4}-\d\d-\d\d|\d\d?(?:er|\.)? [^\W\d]{3,10} \d{4}")


def read_dated_cells(data: bytes, file: str, columns: Sequence[Column]) -> Cells:
    """The table with these columns, of which an `as_of` one may be given once for all rows."""
    try:
        return _with_years_of_months(read_cells(data, file, columns), columns)
    except NoSuchTableError as error:
        when = next((column for column in columns if column.as_of and column.required), None)
        if when is None:
            raise
        try:
            cells = read_cells(data, file, [column for column in columns if column is not when])
        except NoSuchTableError:
            raise error from None
        if dated := _from_headers(cells, when, columns) or _from_title(cells, when):
            return dated
        raise


def _with_years_of_months(cells: Cells, columns: Sequence[Column]) -> Cells:
    """The cells with each month joined to its year, where the two have a column each."""
    for column in columns:
        if column.kind is casts.day and (month := find(cells, column)):
            year = next(filter(YEAR.is_headed, set(cells.headers) - {month}), None)
            if year and cells.frame[month].str.contains(r"^(\d\d?|\D+)$").all():
                joined = cells.frame[month] + "/" + cells.frame[year]
                cells = replace(cells, frame=cells.frame.with_columns(joined).drop(year))
    return cells


def _from_headers(cells: Cells, when: Column, columns: Sequence[Column]) -> Cells | None:
    """The cells with the period that the headers of their amounts name, or None if none does.

    A date that `goes_with` one amount is that amount's. Otherwise each period gets its own rows.
    """
    amounts = [c for c in columns if c.dated and when.goes_with in (None, c.name)]
    by_period: dict[str, dict[str, str]] = {}
    for column in amounts:
        headers = [find(cells, column) or ""] if when.goes_with else cells.headers
        for header in filter(column.is_headed, headers):
            name, period = units.dated(header)
            if period:
                by_period.setdefault(period, {})[header] = name
    # A year's salary holds from 1 January. A year's balance may be that of any day.
    is_day = when.kind is casts.full_date and not any(column.yearly for column in amounts)
    if not by_period or (is_day and not all(map(_DAY.fullmatch, by_period))):
        return None
    dated = [header for headers in by_period.values() for header in headers]
    values = {period: _as_cell(period, when) for period in by_period}
    cells = cells.noting(
        note(
            Kind.ASSUMPTION,
            "date_from_headers",
            None,
            "{column} is taken from the headers {headers}: {values}.",
            column=when.name,
            headers=header_list(dated),
            values=", ".join(values.values()),
        )
    )
    if len(by_period) == 1:
        return cells.with_constant(when.name, *values.values())
    if any(map(AGE.is_headed, cells.headers)):
        raise InputError(
            f"{cells.file}: one age cannot hold for {header_list(dated)}; give the year of birth "
            "in its place"
        )
    parts = [
        cells.frame.filter(pl.any_horizontal(cells.frame[h].is_not_null() for h in headers))
        .drop(set(dated) - set(headers))
        .rename(headers)
        .with_columns(pl.lit(values[period]).alias(when.name))
        for period, headers in by_period.items()
    ]
    long = pl.concat(parts, how="diagonal")
    return replace(cells, frame=long.sort(ROW, maintain_order=True) if cells.has_rows else long)


def _from_title(cells: Cells, when: Column) -> Cells | None:
    """The cells with the one day that a line above them gives as theirs, or None."""
    days = {
        match[0]: row
        for row, line in cells.above
        for match in _DAY.finditer(line)
        if mentions(line[: match.start()], words.AS_OF)
        and not mentions(line[: match.start()], words.PRINTED)
    }
    if len(days) != 1 or not absent(cells.headers, [when]):
        return None
    [(day, row)] = days.items()
    return cells.with_constant(when.name, day).noting(
        note(
            Kind.ASSUMPTION,
            "date_from_title",
            None,
            "{column} is taken from row {row}: {day}. {key} says otherwise.",
            column=when.name,
            row=row,
            day=day,
            key=file_settings.key(f"constants.{when.name}"),
        )
    )


def _as_cell(period: str, when: Column) -> str:
    """A header's period as a cell of the column `when`. A year or a month is its first day."""
    if when.kind not in casts.DATES or _DAY.fullmatch(period):
        return period
    first = casts.day(pl.Series([f"{period}-01" if period.isdecimal() else period])).values[0]
    return str(first or period)
