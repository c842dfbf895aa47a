"""Figures as people read them."""

from collections.abc import Mapping
from typing import Any


def figure(
    value: float | None,
    unit: str,
    statistic: str = "value",
    *,
    signed: bool = False,
    decimals: int = 2,
) -> str:
    """A difference between two percentages is in points, which `signed` says."""
    if value is None:
        return ""
    sign = "+" if signed else ""
    if unit == "fraction" or statistic.startswith("prob_"):
        return f"{value * 100:{sign}z,.{decimals}f}" + (" pt" if signed else "%")
    if unit == "CHF" and abs(value) >= 1e6:
        return f"{value / 1e6:{sign}z,.0f} million"
    if unit in ("year", "years"):
        return f"{value:{sign}z.{1 if value % 1 else 0}f}"
    if unit == "point_value":
        decimals = 4
    return f"{value:{sign}z,.{0 if unit == 'persons' else decimals}f}"


def title(result: Mapping[str, Any]) -> str:
    """Such as 'population 65+' or 'extra_cost p95'."""
    parts = (result["metric"], result["segment"], result["statistic"])
    return " ".join(part for part in parts if part not in ("all", "value"))


def with_error(result: Mapping[str, Any]) -> str:
    """The value, then its standard error or else its unit."""
    unit, statistic = result["unit"], result["statistic"]
    decimals = 3 if result["metric"] == "solved_value" else 2
    text = figure(result["value"], unit, statistic, decimals=decimals)
    if not text.endswith("%") and unit not in ("currency", "number", "year", "point_value"):
        text += f" {unit}"
    if result["std_error"]:
        text += f" (s.e. {figure(result['std_error'], unit, statistic, decimals=decimals)})"
    return text
