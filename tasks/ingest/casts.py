"""From a column of text to typed values. What cannot be read becomes null."""

import re
import unicodedata
from collections.abc import Callable
from datetime import date
from typing import NamedTuple

import polars as pl

TOTAL = "total"
TOTAL_AGE = -1
MISSING_MARKERS = ["", *("." * n for n in range(1, 7)), "…", ":", "*", "NA", "N/A", "NaN"]


class Cast(NamedTuple):
    values: pl.Series
    advice: str


Kind = Callable[[pl.Series], Cast]


def plain(label: str) -> str:
    """A label without case, accents or punctuation: 'Âge - Total' is 'age total'."""
    letters = unicodedata.normalize("NFKD", label.casefold())
    bare = "".join(c for c in letters if not unicodedata.combining(c))
    return " ".join(re.findall(r"[a-z0-9%+]+", bare))


def is_total(label: str) -> bool:
    return label == "_T" or bool(re.fullmatch(r"(.* )?(total|totale|totaal)", plain(label)))


def labels(read: Callable[[str], object], dtype: type[pl.DataType], advice: str) -> Kind:
    """A kind whose few distinct labels are read one by one."""

    def cast(cells: pl.Series) -> Cast:
        distinct = cells.drop_nulls().unique()
        meanings = pl.Series([read(label) for label in distinct], dtype=dtype)
        if distinct.is_empty():
            return Cast(cells.cast(dtype, strict=False), advice)
        return Cast(cells.replace_strict(distinct, meanings, default=None), advice)

    return cast


def matching(patterns: dict[str, str]) -> Callable[[str], str | None]:
    """Read a label as the first name whose pattern matches all of it."""
    return lambda label: next(
        (name for name, pattern in patterns.items() if re.fullmatch(pattern, plain(label))), None
    )


def _year(label: str) -> int | None:
    match = re.fullmatch(r"((?:18|19|20|21)\d\d)(\.0+)?", label)
    return int(match[1]) if match else None


def _age(label: str) -> int | None:
    if is_total(label):
        return TOTAL_AGE
    match = re.fullmatch(
        r"(\d{1,3})(?:\.0+)? ?(jahre?|ans?|ann[oi]|years?|jaar)? ?"
        r"(\+|(und|oder|et|ou|e|o|or|and|en|of) (mehr|älter|plus|più|more|older|over|ouder|meer))?",
        " ".join(label.casefold().split()),
    )
    return int(match[1]) if match else None


_sex_of = matching(
    {
        "men": "m|h|m[ae]n|males?|mann|manner|mannlich|hommes?|masculin|uom(o|ini)|mannen",
        "women": "f|w|v|wom[ae]n|females?|frau(en)?|weiblich|femmes?|feminin|donn[ae]|vrouw(en)?",
    }
)

_DATES = (
    r"(?P<y>\d{4})[-/M](?P<m>\d\d?)(?:[-/](?P<d>\d\d?)(?:[ T]00:00(?::00)?)?)?",
    r"(?:(?P<d>\d\d?)[-/.])?(?P<m>\d\d?)[-/.](?P<y>\d{4})",
)


def _date(label: str) -> date | None:
    for pattern in _DATES:
        if match := re.fullmatch(pattern, label):
            try:
                return date(int(match["y"]), int(match["m"]), int(match["d"] or 1))
            except ValueError:
                return None
    return None


def _spelled(decimal: str, group: str) -> str:
    whole = rf"(?:[1-9]\d{{0,2}}(?:[{group}'’\s]\d{{3}})+|\d+)"
    return rf"^[+-]?(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?$"


def _numbers(cells: pl.Series, *, large: bool) -> Cast:
    """Numbers, with one decimal mark for the whole column.

    `1,234` fits either mark. If no other cell settles it, it is a decimal in a column of
    small figures, and refused in a column of `large` ones.
    """
    plain_numbers = cells.cast(pl.Float64, strict=False)
    if plain_numbers.null_count() == cells.null_count() and not (
        large and (cells.str.slice(-4, 1) == ".").any()
    ):
        return Cast(plain_numbers, "write a number")
    cells = cells.str.replace("−", "-", literal=True)
    point, comma = cells.str.contains(_spelled(".", ",")), cells.str.contains(_spelled(",", "."))
    only_point, only_comma = (point & ~comma).sum(), (comma & ~point).sum()
    either = point & comma & cells.str.contains("[.,]")
    with_comma = only_comma > only_point
    readable = comma if with_comma else point
    advice = "write a number"
    if (only_comma and only_point) or (either.any() and not large):
        advice = "write a number, with one decimal mark throughout the column"
    if not only_comma and not only_point and large and either.any():
        readable &= ~either
        advice = "write a number with no thousands separator, as 1,234 and 1.234 are ambiguous"
    if not large:
        with_comma |= not only_point and cells.str.contains(",").any()
        grouped = cells.str.contains("." if with_comma else ",", literal=True)
        readable = (comma if with_comma else point) & ~grouped
    digits = cells.str.replace_all(r"[.'’\s]" if with_comma else r"[,'’\s]", "")
    values = digits.str.replace(",", ".", literal=True).cast(pl.Float64, strict=False)
    return Cast(values.set(~readable.fill_null(True), None), advice)


def count(cells: pl.Series) -> Cast:
    return _numbers(cells, large=True)


def fraction(cells: pl.Series) -> Cast:
    """0.0175 or 1.75%."""
    values, advice = _numbers(cells.str.replace(r"\s*%$", ""), large=False)
    return Cast(_from_percent(values).zip_with(cells.str.ends_with("%"), values), advice)


def fraction_or_count(cells: pl.Series) -> Cast:
    """A weight: 0.25, 25% or 3,498 persons."""
    return fraction(cells) if cells.str.ends_with("%").any() else count(cells)


def percent(cells: pl.Series) -> Cast:
    """1.75 or 1.75%, under a header that says percent."""
    values, advice = _numbers(cells.str.replace(r"\s*%$", ""), large=False)
    return Cast(_from_percent(values), advice)


def _from_percent(values: pl.Series) -> pl.Series:
    # Rounding makes 1.75% and 0.0175 the same float.
    return (values / 100).round(15)


def text(cells: pl.Series) -> Cast:
    return Cast(cells, "write a name")


whole = labels(
    lambda label: int(label) if re.fullmatch(r"-?\d{1,9}", label) else None,
    pl.Int64,
    "write a whole number",
)
year = labels(_year, pl.Int64, "write a year of four digits")
age = labels(_age, pl.Int64, "write a single year of age, such as 40, or 99+ for the last")
sex = labels(lambda label: TOTAL if is_total(label) else _sex_of(label), pl.String, "write m or f")
day = labels(_date, pl.Date, "write a month as 2024-05, or a day as 2024-05-31 or 31/05/2024")
full_date = labels(
    lambda label: _date(label) if len(re.findall(r"\d+", label)) >= 3 else None,
    pl.Date,
    "write a day as 2024-05-31 or 31/05/2024",
)
