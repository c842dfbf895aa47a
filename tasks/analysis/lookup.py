"""Look up one figure in a run's results, with a clear error if it is not there."""

import math
from typing import NamedTuple

import polars as pl

from schemas.errors import InputError, spans, suggest
from schemas.metrics import Headline


class Figure(NamedTuple):
    """One figure of a run: its key, its value and its standard error."""

    row: Headline
    value: float
    std_error: float | None


def find(
    results: pl.DataFrame, metric: str, year: int, statistic: str | None, segment: str, prefix: str
) -> Figure:
    """The figure of a metric, year, statistic and segment.

    With no statistic it is the value, or the mean if simulated. An error names the key at fault
    after `prefix`, such as 'solve.'.
    """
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
    """The rows with this value in a column. If there is none, the error suggests another."""
    if wanted not in (held := rows[column].unique().to_list()):
        raise InputError(f"{prefix}{column}: found {wanted!r}; {suggest(wanted, held)}")
    return rows.filter(pl.col(column) == wanted)
