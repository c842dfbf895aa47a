"""Metrics, statistics, units and amounts in plain words."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from schemas.metrics import Series

_POWERS = ((1e9, "billion"), (1e6, "million"), (1e3, "thousand"))
_UNITS = {
    "currency": "currency units",
    "premiums": "yearly premiums",
    "number": "",
    "year": "",
    "point_value": "currency units a point",
}
# Units that are never scaled, with their decimals.
_FIXED = {"years": 0, "year": 0, "point_value": 4}


class Scale(NamedTuple):
    """How a set of figures in one unit is written on an axis or in a table."""

    divisor: float
    label: str
    decimals: int
    comma: str = ","

    def number(self, value: float) -> str:
        return _minus(f"{value / self.divisor:z{self.comma}.{self.decimals}f}")

    def change(self, difference: float) -> str:
        """Between two percentages it is in points."""
        text = _minus(f"{difference / self.divisor:+z,.{self.decimals}f}")
        return "same" if difference == 0 else text + (" pt" if self.label == "%" else "")

    def error(self, error: float) -> str:
        """Never rounded to nothing, which would claim that the figure is exact."""
        least = 10.0**-self.decimals * self.divisor
        return f"< {self.number(least)}" if error < least / 2 else self.number(error)


def scale(values: Iterable[float], unit: str, prices: str = "") -> Scale:
    if unit == "fraction":
        return Scale(0.01, "%", 2)
    sizes = [abs(value) for value in values]
    if unit in _FIXED:
        decimals = _FIXED[unit] or int(any(size % 1 for size in sizes))
        return Scale(1, _UNITS.get(unit, unit), decimals, "" if unit == "year" else ",")
    largest = max(sizes, default=0)
    # Thousands begin where a number would have six digits.
    divisor, power = next(((d, p) for d, p in _POWERS if largest >= max(2 * d, 1e5)), (1, ""))
    label = f"CHF {power}" if unit == "CHF" else f"{power} {_UNITS.get(unit, unit)}"
    label = label.strip() + (f", {prices}" if prices and unit == "CHF" else "")
    return Scale(divisor, label, _decimals(largest / divisor, unit == "persons" and divisor == 1))


def _decimals(size: float, whole: bool) -> int:
    """For three or four significant digits."""
    limits = ((1000, 0), (100, 1), (1, 2), (0.1, 3), (5e-5, 4), (0, 0))
    return 0 if whole else next(decimals for limit, decimals in limits if size >= limit)


def amount(value: float, unit: str) -> str:
    """Such as 'CHF 171.1 billion'."""
    if unit == "fraction":
        return _minus(f"{value * 100:z,.2f}%")
    if unit in _FIXED:
        return scale([value], unit).number(value) + (" years" if unit == "years" else "")
    divisor, power = next(((d, f" {p}") for d, p in _POWERS[:2] if abs(value) >= d), (1, ""))
    decimals = _decimals(abs(value) / divisor, unit == "persons" and divisor == 1)
    number = _minus(f"{value / divisor:z,.{decimals}f}{power}")
    if unit in ("currency", "number"):
        return number
    return f"CHF {number}" if unit == "CHF" else f"{number} {_UNITS.get(unit, unit)}"


def spaced(name: str) -> str:
    return name.replace("_", " ")


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def listed(items: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def statistic(name: str) -> str:
    """Empty for a deterministic value."""
    if name == "p50":
        return "median"
    if match := re.fullmatch(r"p(\d+)", name):
        return f"{match[1]}{'st' if name == 'p1' else 'th'} percentile"
    if match := re.fullmatch(r"es(\d+)", name):
        return f"mean of the worst {100 - int(match[1])}%"
    return "" if name == "value" else spaced(name).replace("prob ", "probability ")


def qualifier(series: Series) -> str:
    """A probability is the mean over the paths of yes or no, which goes without saying."""
    implied = series.statistic == "mean" and is_probability(series)
    return "" if implied else statistic(series.statistic)


def is_probability(series: Series) -> bool:
    return series.statistic.startswith("prob_") or series.metric.endswith("probability")


def subject(series: Series, noun: str) -> str:
    """Such as 'the probability that the extra cost is above 10%'."""
    if series.statistic.startswith("prob_"):
        return f"the probability that {condition(series, noun)}"
    if series.statistic in ("", "value", "mean", "p50"):
        return " ".join(filter(None, ["the", qualifier(series), noun]))
    return f"the {statistic(series.statistic)} of the {noun}"


def condition(series: Series, noun: str) -> str:
    side = spaced(series.statistic.removeprefix("prob_"))
    return f"the {noun} {'are' if is_plural(noun) else 'is'} {side}"


def is_plural(noun: str) -> bool:
    return re.split(r" (?:of|to|on|from|that) | \(", noun)[0].endswith("s")


def _minus(text: str) -> str:
    return text.replace("-", "−")
