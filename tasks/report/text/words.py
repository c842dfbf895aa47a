"""Metrics, statistics, units and amounts in plain words."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from schemas.figures import is_currency
from schemas.metrics import Series, Unit

_POWERS = ((1e9, "billion"), (1e6, "million"), (1e3, "thousand"))
_UNITS: dict[str, str] = {
    Unit.MONEY: "currency units",
    Unit.PREMIUMS: "yearly premiums",
    Unit.NUMBER: "",
    Unit.YEAR: "",
    Unit.POINT_VALUE: "currency units a point",
}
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
        return _minus(f"{value / self.divisor:z{self.comma}.{self.decimals}f}")

    def change(self, difference: float) -> str:
        """A difference as signed text, in points if it is between two percentages."""
        text = _minus(f"{difference / self.divisor:+z,.{self.decimals}f}")
        return "same" if difference == 0 else text + (" pt" if self.label == "%" else "")

    def error(self, error: float) -> str:
        """A standard error as text, never rounded to zero, which would claim an exact figure."""
        least = 10.0**-self.decimals * self.divisor
        return f"< {self.number(least)}" if error < least / 2 else self.number(error)


def scale(values: Iterable[float], unit: str, prices: str = "") -> Scale:
    """The scale that suits these values of one unit. `prices` is added to its label."""
    if unit == Unit.FRACTION:
        return Scale(0.01, "%", 2)
    sizes = [abs(value) for value in values]
    if unit in _FIXED:
        decimals = _FIXED[unit] or int(any(size % 1 for size in sizes))
        return Scale(1, _UNITS.get(unit, unit), decimals, "" if unit == Unit.YEAR else ",")
    largest = max(sizes, default=0)
    # Thousands begin where a number would have six digits.
    divisor, power = next(((d, p) for d, p in _POWERS if largest >= max(2 * d, 1e5)), (1, ""))
    label = f"{unit} {power}" if is_currency(unit) else f"{power} {_UNITS.get(unit, unit)}"
    label = label.strip() + (f", {prices}" if prices else "")
    return Scale(
        divisor, label, _decimals(largest / divisor, unit == Unit.PERSONS and divisor == 1)
    )


def _decimals(size: float, whole: bool) -> int:
    """The decimals that give a number of this size three or four significant digits."""
    limits = ((1000, 0), (100, 1), (1, 2), (0.1, 3), (5e-5, 4), (0, 0))
    return 0 if whole else next(decimals for limit, decimals in limits if size >= limit)


def amount(value: float, unit: str) -> str:
    """A value with its unit, for a sentence, such as 'CHF 171.1 billion'."""
    if unit == Unit.FRACTION:
        return _minus(f"{value * 100:z,.2f}%")
    if unit in _FIXED:
        return scale([value], unit).number(value) + (" years" if unit == Unit.YEARS else "")
    divisor, power = next(((d, f" {p}") for d, p in _POWERS[:2] if abs(value) >= d), (1, ""))
    decimals = _decimals(abs(value) / divisor, unit == Unit.PERSONS and divisor == 1)
    number = _minus(f"{value / divisor:z,.{decimals}f}{power}")
    if unit in (Unit.MONEY, Unit.NUMBER):
        return number
    return f"{unit} {number}" if is_currency(unit) else f"{number} {_UNITS.get(unit, unit)}"


def spaced(name: str) -> str:
    """A name with spaces for its underscores."""
    return name.replace("_", " ")


def capital(text: str) -> str:
    """A text with its first letter in capitals, and the rest unchanged."""
    return text[:1].upper() + text[1:]


def listed(items: Sequence[str]) -> str:
    """Items joined by commas and a last 'and'."""
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def statistic(name: str) -> str:
    """A statistic's name in words, such as '95th percentile'; empty for a plain value."""
    if name == "p50":
        return "median"
    if match := re.fullmatch(r"p(\d+)", name):
        return f"{match[1]}{'st' if name == 'p1' else 'th'} percentile"
    if match := re.fullmatch(r"es(\d+)", name):
        return f"mean of the worst {100 - int(match[1])}%"
    return "" if name == "value" else spaced(name).replace("prob ", "probability ")


def condition(series: Series, noun: str) -> str:
    """The event whose chance a series gives, such as 'the deficit is above 0'."""
    side = spaced(series.statistic.removeprefix("prob_"))
    return f"the {noun} {'are' if is_plural(noun) else 'is'} {side}"


def is_plural(noun: str) -> bool:
    """Whether an English label takes a plural verb, judged by its leading noun."""
    return re.split(r" (?:of|to|on|from|that) | \(", noun)[0].endswith("s")


def _minus(text: str) -> str:
    """A number's text with a true minus sign."""
    return text.replace("-", "−")
