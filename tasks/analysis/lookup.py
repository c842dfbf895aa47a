"""One figure of the common results."""

import math
from typing import NamedTuple

import polars as pl

from schemas.errors import InputError, spans, suggest
from schemas.metrics import Headline


class Figure(NamedTuple):
    row: Headline
    value: float
    std_error: float | None


def find(
    results: pl.DataFrame, metric: str, year: int, statistic: str | None, segment: str, prefix: str
) -> Figure:
    """With no statistic: the value, or the mean if simulated. `prefix` starts each key's name."""
    rows = _having(_having(results, "metric", metric, prefix), "segment", segment, prefix)
    if year not in (years := rows["year"].to_list()):
        raise InputError(f"{prefix}year: found {year}; {metric} has results for {spans(years)}")
    rows = rows.filter(year=year)
    statistic = statistic or ("value" if "value" in rows["statistic"] else "mean")
    if statistic not in (held := rows["statistic"].to_list()):
        raise InputError(
            f"{prefix}statistic: {metric} has no {statistic!r} in {year}; it has {', '.join(held)}"
        )
    value, std_error = rows.filter(statistic=statistic).select("value", "std_error").row(0)
    if not math.isfinite(value):
        raise InputError(f"{prefix}metric: {metric} is not a number in {year}; choose another")
    return Figure(Headline(metric, year, statistic, segment), value, std_error)


def _having(rows: pl.DataFrame, column: str, wanted: str, prefix: str) -> pl.DataFrame:
    if wanted not in (held := rows[column].unique().to_list()):
        raise InputError(f"{prefix}{column}: found {wanted!r}; {suggest(wanted, held)}")
    return rows.filter(pl.col(column) == wanted)
