"""Amounts as a report writes them, in the current language: alone, or on a shared scale."""

from collections.abc import Iterable
from typing import NamedTuple

from schemas.figures import is_currency
from schemas.language import number, tr, tr_plural
from schemas.metrics import Unit

_THOUSAND, _MILLION, _BILLION = 1e3, 1e6, 1e9
# Units that are never scaled, with their decimals.
_FIXED: dict[str, int] = {Unit.YEARS: 0, Unit.YEAR: 0, Unit.POINT_VALUE: 4}


class Scale(NamedTuple):
    """How a set of figures in one unit is written on an axis or in a table."""

    divisor: float
    label: str
    decimals: int
    comma: str = ","

    def number(self, value: float) -> str:
        """A value as text on this scale, without its unit."""
        return number(value / self.divisor, f"z{self.comma}.{self.decimals}f")

    def change(self, difference: float) -> str:
        """A difference as signed text, in points if it is between two percentages."""
        if difference == 0:
            return tr("same")
        text = number(difference / self.divisor, f"+z,.{self.decimals}f")
        return tr("{difference} pt", difference=text) if self.label == "%" else text

    def error(self, error: float) -> str:
        """A standard error as text, never rounded to zero, which would claim an exact figure."""
        least = 10.0**-self.decimals * self.divisor
        return f"< {self.number(least)}" if error <= least / 2 else self.number(error)


def scale(values: Iterable[float], unit: str, prices: str = "", *, exact: bool = False) -> Scale:
    """The scale that suits these values of one unit. `prices` is added to its label.

    It gives three or four digits, or up to seven if `exact`, as accounts do.
    """
    if unit == Unit.FRACTION:
        return Scale(0.01, "%", 2)
    sizes = [abs(value) for value in values]
    largest, divisor = max(sizes, default=0), 1.0
    if unit in _FIXED:
        decimals = _FIXED[unit] or int(any(size % 1 for size in sizes))
    else:
        for power in (_THOUSAND, _MILLION, _BILLION):
            # Thousands begin where a number would have six digits.
            if largest >= (power * 1e4 if exact else max(2 * power, 1e5)):
                divisor = power
        decimals = _decimals(largest / divisor, whole=unit == Unit.PERSONS and divisor == 1)
    label = ", ".join(filter(None, [_scaled_unit(unit, divisor), prices]))
    return Scale(divisor, label, decimals, "" if unit == Unit.YEAR else ",")


def amount(value: float, unit: str) -> str:
    """A value with its unit, for a sentence, such as 'CHF 171.1 billion'."""
    if unit == Unit.FRACTION:
        return number(value, "z,.2%")
    if unit in _FIXED:
        text = scale([value], unit).number(value)
        return tr("{number} years", number=text) if unit == Unit.YEARS else text
    divisor = next((power for power in (_BILLION, _MILLION) if abs(value) >= power), 1)
    size = abs(value) / divisor
    decimals = _decimals(size, whole=unit == Unit.PERSONS and divisor == 1)
    text = number(value / divisor, f"z,.{decimals}f")
    if divisor == _BILLION:
        text = tr_plural("{number} billion", "{number} billion", int(size), number=text)
    elif divisor == _MILLION:
        text = tr_plural("{number} million", "{number} million", int(size), number=text)
    if is_currency(unit) and divisor > 1:
        return tr("{currency} {millions}", currency=unit, millions=text)
    if is_currency(unit):
        return tr("{currency} {number}", currency=unit, number=text)
    return tr("{number} yearly premiums", number=text) if unit == Unit.PREMIUMS else text


def percent(value: float, *, is_chance: bool = False, among: Iterable[float] = ()) -> str:
    """A fraction with the digits that a board needs: 2.03% for a rate, 93.1% for a ratio.

    A chance has none, since a model does not know it better. No value is rounded to 0% or 100%
    while four decimals can tell it from them: a fund that is 99.97% covered is underfunded.
    The figures that it stands `among` in a table get the same decimals.
    """
    least = 0 if is_chance else 2 if max(map(abs, [value, *among])) < 0.15 else 1
    telling = (n for n in range(least, 5) if round(value * 100, n) not in (0, 100))
    return number(value, f"z,.{next(telling, least)}%")


def capital(text: str) -> str:
    """A text with its first letter in capitals, and the rest unchanged."""
    return text[:1].upper() + text[1:]


def _decimals(size: float, *, whole: bool) -> int:
    """The decimals that give a number of this size three or four significant digits."""
    limits = ((1000, 0), (100, 1), (1, 2), (0.1, 3), (5e-5, 4), (0, 0))
    return 0 if whole else next(decimals for limit, decimals in limits if size >= limit)


def _scaled_unit(unit: str, divisor: float) -> str:
    """A unit in words, with its power of ten. Money without a currency has only the power."""
    if is_currency(unit):
        return {
            _THOUSAND: tr("{currency} thousand", currency=unit),
            _MILLION: tr("{currency} million", currency=unit),
            _BILLION: tr("{currency} billion", currency=unit),
        }.get(divisor, unit)
    names: dict[str, str] = {
        Unit.PREMIUMS: tr("yearly premiums"),
        Unit.POINT_VALUE: tr("per point"),
        Unit.PERSONS: tr("persons"),
        Unit.POINTS: tr("points"),
        Unit.YEARS: tr("years"),
    }
    powers = {
        _THOUSAND: tr("in thousands"),
        _MILLION: tr("in millions"),
        _BILLION: tr("in billions"),
    }
    return ", ".join(filter(None, [names.get(unit), powers.get(divisor)]))
