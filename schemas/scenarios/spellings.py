"""Numbers and dates of a scenario, read as they are typed in files: 880'000, 31/12/2030."""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date

_SIGNS = {"€": "EUR", "£": "GBP", "Fr.": "CHF", "fr.": "CHF"}
_CURRENCY = re.compile(r"€|£|\b[Ff]r\.|(?<![A-Za-z])(?:CHF|EUR|GBP|USD)(?![A-Za-z])")
_GROUPED = re.compile(
    r"(?P<sign>[+-]?)\s*"
    r"(?P<whole>\d+|[1-9]\d{0,2}(?P<mark>[\s'’‘`´_.,])\d{3}(?:(?P=mark)\d{3})*)"  # noqa: RUF001
    # Swiss prices end in a dash where they have no centimes.
    r"(?:(?!(?P=mark))[.,](?:(?P<decimals>\d+)|[-–]))?"
)
_TWO_READINGS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_MIDNIGHT = r"(?:[ T]00:00(?::00)?)?"
_YEAR = r"(?P<year>(?:19|20|21)\d\d)"
_YEAR_FIRST = re.compile(rf"{_YEAR}([-/.])(?P<month>\d\d?)\2(?P<day>\d\d?){_MIDNIGHT}")
_YEAR_LAST = re.compile(
    rf"(?P<day>\d\d?)(?P<mark>[-/.]) ?(?P<month>\d\d?)(?P=mark) ?{_YEAR}{_MIDNIGHT}"
)


@dataclass
class Typed:
    """The values that were given to amounts, counts and dates, as they came.

    Validators add to it when it is pydantic's context. A value alone cannot tell whether
    its spelling is doubtful: that depends on its text, and on the scenario's other amounts.
    """

    amounts: list[object] = field(default_factory=list)
    counts: list[object] = field(default_factory=list)
    days: list[object] = field(default_factory=list)


def currency_of(text: str) -> str | None:
    """The ISO code of the currency that an amount is typed with, if any."""
    found = _CURRENCY.search(text)
    return _SIGNS.get(found[0], found[0]) if found else None


def digits_of(text: str) -> str:
    """An amount's text without its currency."""
    return _CURRENCY.sub("", text, count=1).replace("−", "-").strip()


def has_two_readings(text: str) -> bool:
    """Whether a number's only point or comma may mark decimals or thousands, as in 45.000."""
    return bool(_TWO_READINGS.fullmatch(digits_of(text)))


def read_number(text: str) -> float | None:
    """A number with any thousands marks, decimal mark and currency; None if the text is none.

    A lone point marks decimals, as it does in YAML. A lone comma before three digits is refused.
    """
    digits = digits_of(text)
    if has_two_readings(digits):
        if "," in digits:
            decimal = float(digits.replace(",", "."))
            raise ValueError(
                f"the comma may mark thousands or decimals; write {digits.replace(',', '')} "
                f"or {decimal:g}"
            )
        return float(digits)
    if not (found := _GROUPED.fullmatch(digits)):
        return None
    whole = re.sub(r"\D", "", found["whole"])
    return float(f"{found['sign']}{whole}.{found['decimals'] or 0}")


def date_readings(text: str) -> list[date]:
    """The days that a text may mean, with the day before the month first."""
    text = text.strip()
    if not (found := _YEAR_FIRST.fullmatch(text) or _YEAR_LAST.fullmatch(text)):
        return []
    year, month, day = (int(found[part]) for part in ("year", "month", "day"))
    orders = [(month, day)]
    # Nobody writes the month first between points, nor the day first after the year.
    if found.groupdict().get("mark") in ("/", "-") and day != month:
        orders.append((day, month))
    readings = []
    for order in orders:
        with suppress(ValueError):
            readings.append(date(year, *order))
    return readings
