"""The kinds of column: each casts text to typed values, and what it cannot read to null."""

import re
from collections.abc import Callable
from typing import NamedTuple

import polars as pl

from tasks.ingest.parsing import dates, numbers
from tasks.ingest.parsing.vocabulary import plain as plain

TOTAL = "total"
TOTAL_AGE = -1
MISSING_MARKERS = [
    *("", *("." * n for n in range(1, 7)), "…", ":", "*"),
    *("NA", "N/A", "n/a", "n.a.", "n.d.", "k.A.", "n.v.t.", "NaN", "NULL", "null"),
]
_NAMED_YEAR = re.compile(
    r"(?:(?:(?:au|per|op|al|at) )?31 (?:12|d[eai][cz][a-z]*)|exercice|geschaftsjahr|gj|boekjaar"
    r"|esercizio|fy) ?(\d{4})|(\d{4}) 12 31(?: 00 00 00)?"
)
# ISO 5218. A column with a 0 and no 2 follows some other code.
_SEX_CODES = {"1": "men", "2": "women"}
SCALES = {"%": 100, "‰": 1000}


class Cast(NamedTuple):
    """A column's typed values, and what to tell the user about cells that could not be read."""

    values: pl.Series
    advice: str


Kind = Callable[[pl.Series], Cast]


def is_total(label: str) -> bool:
    """Whether a label names a total, such as 'Total', 'Âge - Total' or SDMX's '_T'."""
    words = r"(.* )?(total|totale|totaal)|(ins)?gesamt|ensemble"
    return label == "_T" or bool(re.fullmatch(words, plain(label)))


def labels(read: Callable[[str], object], dtype: type[pl.DataType], advice: str) -> Kind:
    """A kind of column whose few distinct labels are each read once, by the function `read`."""

    def cast(cells: pl.Series) -> Cast:
        distinct = cells.drop_nulls().unique()
        meanings = pl.Series([read(label) for label in distinct], dtype=dtype)
        if distinct.is_empty():
            return Cast(cells.cast(dtype, strict=False), advice)
        return Cast(cells.replace_strict(distinct, meanings, default=None), advice)

    return cast


def matching(patterns: dict[str, str]) -> Callable[[str], str | None]:
    """A function that gives a label the first name whose pattern matches all of it, or None."""
    return lambda label: next(
        (name for name, pattern in patterns.items() if re.fullmatch(pattern, plain(label))), None
    )


def _whole(label: str) -> int | None:
    # Three zeros after the mark may be a thousand.
    if match := re.fullmatch(r"(-?\d{1,9})([.,](?!000$)0+)?", label):
        return int(match[1])
    if re.fullmatch(r"-?\d{1,9}([.,]\d{1,20})?[eE]\+?0?\d", label):
        number = float(label.replace(",", "."))
        return int(number) if number.is_integer() else None
    return None


def _year(label: str) -> int | None:
    # Accounts name their year by its closing day, or with a word before it.
    if match := _NAMED_YEAR.fullmatch(plain(label)):
        label = match[1] or match[2]
    # A sheet may format a year like an amount.
    number = _whole(re.sub(r"^(\d)[\s.,'’](?=\d{3}([.,]00?)?$)", r"\1", label))
    return number if number and 1800 <= number < 2200 else None


def _age(label: str) -> int | None:
    if is_total(label):
        return TOTAL_AGE
    match = re.fullmatch(
        r"(?:y(?:_ge)?)?(\d[\d.,]*(?:e\+?\d+)?) ?(jahre?|ans?|ann[oi]|years?|jaar)? ?"
        r"(\+|(und|oder|et|ou|e|o|or|and|en|of) (mehr|älter|plus|più|more|older|over|ouder|meer))?",
        " ".join(label.casefold().split()),
    )
    number = _whole(match[1]) if match else None
    return number if number is not None and number < 1000 else None


_sex_of = matching(
    {
        "men": "m|h|m[ae]n|males?|mann|mae?nner|mae?nnlich|herr|hommes?|masculin|monsieur|mr"
        "|uom(o|ini)|maschi(o|le)?|signore?|mannen|mannelijk|dhr|(de )?heer",
        "women": "f|w|v|wom[ae]n|females?|frau(en)?|weiblich|femmes?|feminin|madame|mme|mrs|ms"
        "|donn[ae]|femmin([ae]|ile)|signora|vrouw(en)?|vrouwelijk|mevr(ouw)?|mlle|mademoiselle",
    }
)
_sexes = labels(
    lambda label: TOTAL if is_total(label) else _sex_of(label), pl.String, "write m or f"
)


def are_sex_codes(cells: pl.Series) -> bool:
    """Whether most of a column gives the sexes as 1 and 2."""
    found = {label.removeprefix("0") for label in cells.drop_nulls().unique()}
    if not ("2" in found or ("1" in found and "" not in found)):
        return False
    return cells.str.contains("^0?[0129]$").sum() * 2 > cells.count()


def sex(cells: pl.Series) -> Cast:
    """Cast sexes to 'men', 'women' or 'total'. Beside H alone, an M is ambiguous and unread."""
    values, advice = _sexes(cells)
    letters = {plain(label) for label in cells.drop_nulls().unique()}
    if are_sex_codes(cells):
        coded = cells.str.strip_prefix("0").replace_strict(_SEX_CODES, default=None)
        return Cast(values.fill_null(coded), advice)
    if {"h", "m"} <= letters and "women" not in values:
        unsure = (cells.str.to_lowercase() == "m").fill_null(False)
        return Cast(values.set(unsure, None), "beside H, an M may be either sex; write m or f")
    return Cast(values, advice)


def count(cells: pl.Series) -> Cast:
    """Cast amounts or numbers of persons, which may have thousands separators and a currency."""
    return Cast(*numbers.read(cells, large=True))


def fraction(cells: pl.Series) -> Cast:
    """Cast rates written as 0.0175 or 1.75% to fractions."""
    return scaled(cells, 1)


def fraction_or_count(cells: pl.Series) -> Cast:
    """Cast weights, written as 0.25, as 25% or as 3,498 persons."""
    return fraction(cells) if cells.str.ends_with("%").any() else count(cells)


def percent(cells: pl.Series) -> Cast:
    """Cast rates written as 1.75 or 1.75%, under a header that says percent, to fractions."""
    return scaled(cells, 100)


def scaled(cells: pl.Series, bare: int) -> Cast:
    """Cast rates to fractions, dividing by what the sign % or ‰ says, or else by `bare`."""
    unsigned = cells.str.replace(r"\s*[%‰]$", "")
    values, advice = numbers.read(unsigned, large=False)
    if bare == 1 and unsigned.equals(cells):
        return Cast(values, advice)
    scale = cells.str.tail(1).replace_strict(SCALES, default=bare, return_dtype=pl.Int64)
    # Rounding makes 1.75% and 0.0175 the same float.
    return Cast(values.zip_with(scale == 1, (values / scale).round(15)), advice)


def exact_age(cells: pl.Series) -> Cast:
    """Cast ages in years, with decimals."""
    return Cast(*numbers.read(cells.str.replace(r"(?i) (years|ans|jahre|jaar)$", ""), large=False))


def text(cells: pl.Series) -> Cast:
    """Cast names and identifiers. One that Excel has rounded to 1.23457E+11 is unread."""
    cells = cells.str.strip_suffix(numbers.EXACT)
    if not cells.str.contains(r"\p{M}|E\+").any():
        return Cast(cells, "write a name")
    cells = cells.str.normalize("NFC")
    is_cut = cells.str.contains(r"^\d([.,]\d+)?E\+\d\d$").fill_null(False)
    return Cast(cells.set(is_cut, None), "Excel has rounded this identifier; export it as text")


def day(cells: pl.Series) -> Cast:
    """Cast dates, where a month stands for its first day."""
    return Cast(*dates.read(cells, months=True))


def full_date(cells: pl.Series) -> Cast:
    """Cast dates that state their day."""
    return Cast(*dates.read(cells, months=False))


def year(cells: pl.Series) -> Cast:
    """Cast calendar years of four digits."""
    values, advice = _years(cells)
    if values.has_nulls() and cells.str.contains(r"^\d{4} ?[-–/] ?\d{4}$").any():
        advice = "this is a period of several years; give each year its own rows"
    return Cast(values, advice)


_years = labels(_year, pl.Int64, "write a year of four digits")
whole = labels(_whole, pl.Int64, "write a whole number")
age = labels(_age, pl.Int64, "write a single year of age, such as 40, or 99+ for the last")
RATES = (fraction, fraction_or_count, percent)
DATES = (day, full_date)
