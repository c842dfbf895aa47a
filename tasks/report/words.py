"""Metrics, statistics, units and amounts in plain words."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from tasks.report.runs import Series

_POWERS = ((1e9, "billion"), (1e6, "million"), (1e3, "thousand"))
_UNITS = {"currency": "currency units", "premiums": "yearly premiums", "number": ""}


class Scale(NamedTuple):
    """How a set of figures in one unit is written on an axis or in a table."""

    divisor: float
    label: str
    decimals: int

    def number(self, value: float) -> str:
        return _minus(f"{value / self.divisor:z,.{self.decimals}f}")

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
    largest = max(map(abs, values), default=0)
    # Thousands begin where a number would have six digits.
    divisor, power = next(((d, p) for d, p in _POWERS if largest >= max(2 * d, 1e5)), (1, ""))
    label = f"CHF {power}" if unit == "CHF" else f"{power} {_UNITS.get(unit, unit)}"
    label = label.strip() + (f", {prices}" if prices and unit == "CHF" else "")
    size = largest / divisor
    whole = size >= 1000 or (unit == "persons" and divisor == 1)
    return Scale(divisor, label, 0 if whole else 1 if size >= 100 else 2 if size >= 2 else 4)


def amount(value: float, unit: str) -> str:
    """Such as 'CHF 171.1 billion'."""
    if unit == "fraction":
        return _minus(f"{value * 100:z,.2f}%")
    divisor, power = next(((d, f" {p}") for d, p in _POWERS[:2] if abs(value) >= d), (1, ""))
    size = abs(value) / divisor
    whole = size >= 1000 or size < 5e-5 or (unit == "persons" and divisor == 1)
    decimals = 0 if whole else 1 if size >= 100 else 2 if size >= 2 or power else 4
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


def subject(series: Series, noun: str) -> str:
    """Such as 'the probability that the extra cost is above 10%'."""
    if series.statistic.startswith("prob_"):
        return f"the probability that {condition(series, noun)}"
    if series.statistic in ("", "value", "mean", "p50"):
        return " ".join(filter(None, ["the", statistic(series.statistic), noun]))
    return f"the {statistic(series.statistic)} of the {noun}"


def condition(series: Series, noun: str) -> str:
    side = spaced(series.statistic.removeprefix("prob_"))
    return f"the {noun} {'are' if is_plural(noun) else 'is'} {side}"


def is_plural(noun: str) -> bool:
    return re.split(r" (?:of|to|on|from) | \(", noun)[0].endswith("s")


def _minus(text: str) -> str:
    return text.replace("-", "−")
