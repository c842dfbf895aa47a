"""The change in one figure between two runs, split by cause, as a DataFrame."""

from pathlib import Path

import polars as pl

from flows.cli.explanation import COLUMNS, records
from pensionflow._runs import Run, reference, warehouse_of, whole_year
from pensionflow._warnings import warn
from tasks.analysis import explain as explaining


def explain(
    a: Run | str,
    b: Run | str,
    *,
    metric: str,
    year: int,
    statistic: str | None = None,
    segment: str = "all",
    warehouse: str | Path | None = None,
) -> pl.DataFrame:
    """The change in a figure from run a to run b, with a row for each cause.

    The columns are those of `explain --format csv`, and `effect` sums to the change. Remarks on
    how the split was made are issued as `RunWarning`s. Nothing lands.

    Args:
        a: The run before: a `Run`, a run id, SCENARIO@LABEL or a scenario's name.
        b: The run after.
        metric: The figure's metric.
        year: The figure's year.
        statistic: Such as p95. By default the value, or else the mean.
        segment: Such as women.
        warehouse: Its folder, unless a `Run` tells it.

    Raises:
        InputError: If a run or the figure is not found, or the runs are of different models.
    """
    year = whole_year("year", year)
    root = warehouse_of([a, b], warehouse)
    found = explaining.explain(root, reference(a), reference(b), metric, year, statistic, segment)
    warn(found.notes)
    types = {"effect": pl.Float64, "std_error": pl.Float64, "within_noise": pl.Boolean}
    schema = {name: types.get(name, pl.String) for name in COLUMNS}
    return pl.DataFrame(records(found), schema, orient="row")
