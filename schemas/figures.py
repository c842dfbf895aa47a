"""Figures as text for terminals and messages, and what their stored units and statistics mean."""

from collections.abc import Mapping
from typing import Any

from schemas.metrics import Unit

# The metric that `solve` adds to those of any model.
SOLVED_VALUE = "solved_value"
# The mark of a difference that is less than two standard errors from zero.
WITHIN_NOISE = "within noise"
# From here on, whole millions still have four digits.
_IN_MILLIONS_FROM = 1e9
# Units that are not written after a figure.
_UNNAMED = (Unit.MONEY, Unit.NUMBER, Unit.YEAR, Unit.POINT_VALUE)


def decimals_of(metric: str) -> int:
    """The decimals to show of a metric. A solved value has one more, since users copy it."""
    return 3 if metric == SOLVED_VALUE else 2


def is_currency(unit: str) -> bool:
    """Whether a stored unit is a currency's ISO code, such as CHF."""
    return len(unit) == 3 and unit.isupper()


def is_chance(statistic: str) -> bool:
    """Whether a statistic is a share of the paths, such as `prob_below_100%`."""
    return statistic.startswith("prob_")


def unit_of(unit: str, statistic: str) -> str:
    """The unit of a figure: its metric's, except that a share of the paths is a fraction."""
    return Unit.FRACTION.value if is_chance(statistic) else unit


def figure(
    value: float | None,
    unit: str,
    statistic: str = "value",
    *,
    signed: bool = False,
    decimals: int = 2,
    beside: float = 0.0,
) -> str:
    """A value as text in its unit, such as '2.50%'.

    `signed` marks a difference, which between two percentages is in points. An error takes the
    scale of the value that it stands `beside`.
    """
    if value is None:
        return ""
    sign = "+" if signed else ""
    if unit_of(unit, statistic) == Unit.FRACTION:
        return f"{value * 100:{sign}z,.{decimals}f}" + (" pt" if signed else "%")
    if is_currency(unit) and abs(value) >= _IN_MILLIONS_FROM:
        return f"{value / 1e6:{sign}z,.0f} million"
    if is_currency(unit) and abs(beside) >= _IN_MILLIONS_FROM:
        return f"{value / 1e6:{sign}z,.1f} million"
    if unit in (Unit.YEAR, Unit.YEARS):
        return f"{value:{sign}z.{1 if value % 1 else 0}f}"
    if unit == Unit.POINT_VALUE:
        decimals = 4
    return f"{value:{sign}z,.{0 if unit == Unit.PERSONS else decimals}f}"


def is_within_noise(difference: float, std_error: float | None) -> bool:
    """Whether a difference is less than two standard errors from zero, so may be mere chance."""
    return std_error is not None and abs(difference) < 2 * std_error


def error_of_change(std_error: float | None, unit: str, statistic: str, decimals: int = 2) -> str:
    """The standard error of a difference as text, such as '0.70 pt'; empty if it has none."""
    return figure(std_error or None, unit, statistic, signed=True, decimals=decimals).lstrip("+")


def change(
    difference: float, std_error: float | None, unit: str, statistic: str, decimals: int = 2
) -> str:
    """A difference as text with any error, such as '+0.40 pt (s.e. 0.70 pt, within noise)'."""
    text = figure(difference, unit, statistic, signed=True, decimals=decimals)
    if not std_error:
        return text
    mark = f", {WITHIN_NOISE}" * is_within_noise(difference, std_error)
    error = figure(std_error, unit, statistic, signed=True, decimals=decimals, beside=difference)
    return f"{text} (s.e. {error.lstrip('+')}{mark})"


def title(result: Mapping[str, Any]) -> str:
    """A result's metric, segment and statistic as a short name, such as 'extra_cost p95'."""
    parts = (result["metric"], result["segment"], result["statistic"])
    return " ".join(part for part in parts if part not in ("all", "value"))


def with_error(result: Mapping[str, Any]) -> str:
    """A result's value as text, with its unit and any standard error."""
    unit, statistic = result["unit"], result["statistic"]
    decimals = decimals_of(result["metric"])
    text = figure(result["value"], unit, statistic, decimals=decimals)
    if not text.endswith("%") and unit not in _UNNAMED:
        text += f" {unit}"
    if result["std_error"]:
        error = figure(
            result["std_error"], unit, statistic, decimals=decimals, beside=result["value"]
        )
        text += f" (s.e. {error})"
    return text
