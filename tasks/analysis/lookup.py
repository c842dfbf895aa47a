"""Look up one figure in a run's results, with a clear error if it is not there."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import polars as pl

from schemas.errors import InputError, spans, suggest
from schemas.metrics import Headline
from schemas.noise import Noise


class Figure(NamedTuple):
    """One figure of a run: its key, its value, its standard error and its batch errors."""

    row: Headline
    value: float
    std_error: float | None
    batch_errors: Sequence[int] | None = None

    def noise(self, seed: int | None) -> Noise:
        """The figure's sampling noise, given the seed of the run that it comes from."""
        return Noise.of(self.std_error, self.batch_errors, seed)


def figures_of(results: pl.DataFrame, rows: Sequence[Headline]) -> dict[Headline, Figure]:
    """Those of these figures that the results have, in the order given."""
    near = results.filter(
        pl.col("metric").is_in([row.metric for row in rows]),
        pl.col("year").is_in([row.year for row in rows]),
    )
    found = {figure.row: figure for figure in map(_figure, near.to_dicts())}
    return {row: found[row] for row in rows if row in found}


def _figure(record: dict[str, Any]) -> Figure:
    """The figure of a row of results. Those of the first release have no batch errors."""
    row = Headline(*(record[name] for name in Headline._fields))
    return Figure(row, record["value"], record["std_error"], record.get("batch_errors"))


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
    figure = _figure(rows.filter(statistic=statistic).row(0, named=True))
    if not math.isfinite(figure.value):
        raise InputError(f"{prefix}metric: {metric} is not a number in {year}; choose another")
    return figure


def _having(rows: pl.DataFrame, column: str, wanted: str, prefix: str) -> pl.DataFrame:
    """The rows with this value in a column. If there is none, the error suggests another."""
    if wanted not in (held := rows[column].unique().to_list()):
        raise InputError(f"{prefix}{column}: found {wanted!r}; {suggest(wanted, held)}")
    return rows.filter(pl.col(column) == wanted)
