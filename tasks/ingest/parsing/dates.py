"""Parsing dates as each locale writes them, with one order of day and month for a column."""

import re
from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from typing import NamedTuple

import polars as pl

from tasks.ingest import file_settings
from tasks.ingest.parsing.vocabulary import plain

_MONTHS = (
    "jan janv january janvier januar januari janner gen gennaio",
    "feb fev fevr february fevrier februar februari febbraio",
    "mar mrz mrt march mars marz maerz maart marzo",
    "apr avr april avril aprile",
    "may mai mei mag maggio",
    "jun june juin juni giu giugno",
    "jul juil juill july juillet juli lug luglio",
    "aug aou august aout augustus ago agosto",
    "sep sept september septembre set settembre",
    "oct okt october octobre oktober ott ottobre",
    "nov november novembre",
    "dec dez december decembre dezember dic dicembre",
)
_MONTH = {name: number for number, names in enumerate(_MONTHS, 1) for name in names.split()}
_MIDNIGHT = re.compile(r"[ T](?:0?0:00(?::00(?:\.0+)?)?(?:Z|[+-]\d\d:\d\d)?|12:00(?::00)? AM)$")
_YEAR = r"(?P<y>(?:1[89]|2[012])\d\d)"
_ANY_YEAR = r"(?P<y>\d{4}|\d\d)"
_NAME = r"(?P<m>[^\W\d_]{3,10})\.?"
_DAY_FIRST = re.compile(rf"(?P<d>\d\d?)(?P<gap>[-/]|\. ?)(?P<m>\d\d?)(?P=gap){_ANY_YEAR}", re.A)
# No month is 19 or 20, so these never read year first. A sheet drops the leading zero.
_UNSEPARATED = re.compile(r"(?P<d>\d\d?)(?P<m>\d\d)(?P<y>(?:19|20)\d\d)", re.A)
# What payroll systems, databases and Excel write for a date that has not come.
_OPEN_END = (
    r"^(?:[0./ -]+|(?:\d\d?[./-]?\d\d?[./-]?)(?:9999|2999|4712)"
    r"|(?:9999|2999|4712)[./-]?\d\d[./-]?\d\d"
    r"|9{6,8}|2958465|(?:1899|2099)-12-3[01]|3[01][./-]12[./-](?:1899|2099)"
    r"|(?:0001|1753|1900|1904)-01-0[01]|0?[01][./-]0?1[./-](?:0001|1753|1900))(?:[ T][\d:.]+)?$"
)
_OTHERS = [
    re.compile(pattern)
    for pattern in (
        r"(?P<y>\d{4})[-/.M](?P<m>\d\d?)[-/.D](?P<d>\d\d?)",
        r"(?P<y>\d{4})(?:[-/M]|-M)(?P<m>\d\d?)",
        r"(?P<m>\d\d?)[-/.](?P<y>\d{4})",
        rf"{_YEAR}(?P<m>0\d|1[012])(?P<d>\d\d)?",
        rf"(?:(?P<d>\d\d?)(?:er|st|nd|rd|th|\.)?[- /]?)?{_NAME}[- /]?{_ANY_YEAR}",
        rf"{_NAME} (?P<d>\d\d?)(?:st|nd|rd|th)?,? {_YEAR}",
        rf"{_YEAR}[- ]?{_NAME}",
    )
]
_USUAL = {
    "%F": r"^[12]\d{3}-\d\d-\d\d$",
    **{f"%d{gap}%m{gap}%Y": rf"^\d\d[{gap}]\d\d[{gap}][12]\d{{3}}$" for gap in "/.-"},
}
_EXCEL_EPOCH = date(1899, 12, 30)
# Days by which a workbook in the 1904 date system counts less.
DAYS_TO_1904 = 1462
_EXCEL_NUMBER = re.compile(r"[1-9]\d{3,4}", re.A)


class _Parts(NamedTuple):
    """A date's parts, read day first. If `swappable`, only the column can tell the order."""

    year: str
    month: int
    day: int | None
    swappable: bool


def read(cells: pl.Series, *, months: bool) -> tuple[pl.Series, str]:
    """A column's dates, and the advice for cells that have none.

    With `months`, a month is read as its first day.
    """
    distinct = cells.drop_nulls().unique(maintain_order=True)
    if (usual := _in_one_usual_format(distinct)) is not None:
        return cells.replace_strict(distinct, usual, default=None), _advice([], months)
    labels = distinct.to_list()
    parts = {label: found for label in labels if (found := _parts(label))}
    ambiguity = _swapped_by_excel(parts) or _order_ambiguity(parts)
    dates = {
        label: _date(found)
        for label, found in parts.items()
        if (months or found.day is not None) and not (ambiguity and found.swappable)
    }
    if file_settings.current().dates == "excel_numbers":
        numbers = filter(_EXCEL_NUMBER.fullmatch, labels)
        dates |= {label: _EXCEL_EPOCH + timedelta(int(label)) for label in numbers}
    advice = ambiguity or _advice([label for label in labels if not dates.get(label)], months)
    if not dates:
        return pl.Series(dtype=pl.Date).extend_constant(None, len(cells)), advice
    meanings = pl.Series(list(dates.values()), dtype=pl.Date)
    return cells.replace_strict(list(dates), meanings, default=None), advice


def without_open_ends(cells: pl.Series) -> pl.Series:
    """The cells, emptied where they stand for no date, as 31/12/9999 and 00.00.0000 do."""
    distinct = cells.drop_nulls().unique()
    open_ends = distinct.filter(distinct.str.contains(_OPEN_END))
    if open_ends.is_empty():
        return cells
    return cells.set(cells.is_in(open_ends.implode()).fill_null(False), None)


def are_day_numbers(cells: pl.Series) -> pl.Series:
    """For each cell, whether it is read as Excel's number of a day."""
    is_stated = file_settings.current().dates == "excel_numbers"
    return cells.str.contains(f"^{_EXCEL_NUMBER.pattern}$").fill_null(False) & is_stated


def order_is_assumed(columns: Iterable[pl.Series]) -> bool:
    """Whether these columns would also read month first, and as other dates."""
    if file_settings.current().dates:
        return False
    is_assumed = False
    for column in columns:
        # Nobody writes the month first with dots.
        written = without_open_ends(column.unique())
        written = written.str.replace(r"^(\d\d?)(\d\d)(19|20)\d\d$", "${1}/${2}/")
        pairs = written.str.extract_groups(r"^([0-9]{1,2})[-/]([0-9]{1,2})[-/]")
        day, month = pairs.struct.unnest().drop_nulls().cast(pl.Int8).get_columns()
        if (day > 12).any():
            return False
        is_assumed |= ((day != month) & (day != 1)).any()
    return is_assumed


def _in_one_usual_format(labels: pl.Series) -> pl.Series | None:
    """The dates of a column in one unambiguous format, parsed at once, or else None."""
    for form, pattern in _USUAL.items():
        if len(labels) and labels.str.contains(pattern).all():
            dates = labels.str.to_date(form, strict=False)
            is_proven = (
                dates.dt.day() > 12
            ).any() and file_settings.current().dates != "month_first"
            return dates if not dates.has_nulls() and (is_proven or form == "%F") else None
    return None


def _parts(label: str) -> _Parts | None:
    label = _MIDNIGHT.sub("", " ".join(label.split())) if len(label) > 10 else label
    if match := _DAY_FIRST.fullmatch(label) or _UNSEPARATED.fullmatch(label):
        return _Parts(match["y"], int(match["m"]), int(match["d"]), swappable=True)
    for pattern in _OTHERS:
        if match := pattern.fullmatch(label):
            month = int(match["m"]) if match["m"].isdecimal() else _MONTH.get(plain(match["m"]), 0)
            day = match.groupdict().get("d")
            return _Parts(match["y"], month, int(day) if day else None, swappable=False)
    return None


def _date(parts: _Parts) -> date | None:
    settings = file_settings.current()
    year, month, day = int(parts.year), parts.month, 1 if parts.day is None else parts.day
    if len(parts.year) == 2:
        if settings.earliest_year is None:
            return None
        year = settings.earliest_year + (year - settings.earliest_year) % 100
    if parts.swappable and settings.dates == "month_first":
        month, day = day, month
    try:
        return date(year, month, day)
    except ValueError:
        return None


def _order_ambiguity(parts: dict[str, _Parts]) -> str | None:
    """The advice for a column that may not be day first, or None if it is."""
    pairs = {label: (p.day or 0, p.month) for label, p in parts.items() if p.swappable}
    if file_settings.current().dates or any(day > 12 >= month for day, month in pairs.values()):
        return None
    setting = file_settings.key("dates")
    if proof := next((label for label, (d, m) in pairs.items() if d <= 12 < m <= 31), None):
        return f"{proof} has the month first; if all dates do, set {setting} to month_first"
    in_january = {day for label, (day, m) in pairs.items() if m == 1 and "." not in label}
    if len(in_january - {1}) >= 2 and all(month == 1 for _, month in pairs.values()):
        return (
            "these are all early in January, or each the first of a month; "
            f"set {setting} to day_first or month_first"
        )
    # Our users' locales pad the month between slashes, and the American one pads nothing.
    if any(d != m and m <= 12 and re.match(r"\d+/\d/", label) for label, (d, m) in pairs.items()):
        return (
            f"this may have the day or the month first; set {setting} to day_first or month_first"
        )
    return None


def _swapped_by_excel(parts: dict[str, _Parts]) -> str | None:
    """The advice for a column in which Excel swapped days and months, or None.

    In the wrong locale, Excel swaps the dates that it can and leaves the others as text.
    """
    texts = [max(p.day or 0, p.month) for p in parts.values() if p.swappable]
    days = {p.day or 0 for label, p in parts.items() if not p.swappable and ":" in label}
    if texts and min(texts) > 12 and len(days) >= 3 and max(days) <= 12:
        return (
            "Excel left this date as text, and seems to have swapped day and month in the "
            "others; give the original file, or write this one as 2024-05-31"
        )
    return None


def _advice(unread: Sequence[str], months: bool) -> str:
    settings = file_settings.current()
    years = (parts.year for parts in map(_parts, unread) if parts)
    if not settings.earliest_year and any(len(year) == 2 for year in years):
        return (
            "a year of two digits has no century; write four, or set "
            f"{file_settings.key('earliest_year')} to the earliest year that the file can hold"
        )
    if any(len(label) == 5 and _EXCEL_NUMBER.fullmatch(label) for label in unread):
        return (
            "this may be Excel's number of a day; format it as a date, "
            f"or set {file_settings.key('dates')} to excel_numbers"
        )
    example = "05/31/2024" if settings.dates == "month_first" else "31/05/2024"
    month = "a month as 2024-05, or " if months else ""
    time = ", with no time" if any(":" in label for label in unread) else ""
    return f"write {month}a day as 2024-05-31 or {example}{time}"
