"""The change in one figure between two runs, split by cause, as a DataFrame."""

from pathlib import Path
from typing import Literal, get_args

import polars as pl

from flows.cli.explanation import COLUMNS, records
from pensionflow._runs import Run, reference, warehouse_of, whole_year
from pensionflow._warnings import warn
from schemas.errors import InputError
from tasks.analysis import explain as explaining


def explain(
    a: Run | str,
    b: Run | str,
    *,
    metric: str,
    year: int,
    to_year: int | None = None,
    statistic: str | None = None,
    segment: str = "all",
    order: Literal["shapley", "accounting"] = "shapley",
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
        to_year: The year of b's figure, if it is later. It adds the kinds time and experience.
        statistic: Such as p95. By default the value, or else the mean.
        segment: Such as women.
        order: Average over every order of the causes, or take the demographic ones first.
        warehouse: Its folder, unless a `Run` tells it.

    Raises:
        InputError: If a run or the figure is not found, or the runs are of different models.
    """
    year = whole_year("year", year)
    to_year = None if to_year is None else whole_year("to_year", to_year)
    if order not in (orders := get_args(explaining.Order)):
        raise InputError(f"order: found {order!r}; use one of: {', '.join(orders)}")
    root = warehouse_of([a, b], warehouse)
    found = explaining.explain(
        root,
        reference(a),
        reference(b),
        metric,
        year,
        statistic,
        segment,
        to_year=to_year,
        order=order,
    )
    warn(found.notes)
    types = {"effect": pl.Float64, "std_error": pl.Float64, "within_noise": pl.Boolean}
    schema = {name: types.get(name, pl.String) for name in COLUMNS}
    return pl.DataFrame(records(found), schema, orient="row")
