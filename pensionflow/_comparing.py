"""The figures of several runs side by side, as a DataFrame."""

from pathlib import Path

import polars as pl

from pensionflow._runs import Run, chosen, warehouse_of, whole_year
from pensionflow._warnings import warn
from schemas.errors import InputError
from warehouse import comparison, queries


def compare(
    *runs: Run | str,
    metric: str | None = None,
    year: int | None = None,
    warehouse: str | Path | None = None,
) -> pl.DataFrame:
    """The figures of some runs side by side, with the columns of `compare --format csv`.

    Two runs give `value_a`, `value_b` and their `difference`, b less a, with its `std_error`. More
    give a column each. Money in different currencies or at different prices never shares a row.

    Args:
        runs: Two or more: each a `Run`, a run id, SCENARIO@LABEL, a scenario's name or a grid's.
        metric: Only this metric.
        year: Only this year.
        warehouse: Its folder, unless a `Run` tells it.

    Raises:
        InputError: If a run is not found, or none has this metric or year.
    """
    selection = queries.Selection(metric, None if year is None else whole_year("year", year))
    root = warehouse_of(runs, warehouse)
    named = chosen(runs, root)
    if len(named) < 2:
        raise InputError("compare needs two runs or more")
    with queries.opened(root, [run.run_id for run in named]) as connection:
        found = comparison.compare(connection, named, selection)
        if len(queries.fetch(connection, "SELECT DISTINCT seed IS NULL FROM runs").rows) > 1:
            warn(["Only some of these runs are simulated, so a value stands beside a mean."])
    warn(found.warnings)
    columns, rows = found.table()
    if twice := next((name for name in columns if columns.count(name) > 1), None):
        raise InputError(f"two columns would be named {twice}; name each run once, by its id")
    texts = ("metric", "segment", "statistic", "unit", "currency", "price_level")
    types = dict.fromkeys(texts, pl.String) | {"year": pl.Int64, "within_noise": pl.Boolean}
    schema = {name: types.get(name, pl.Float64) for name in columns}
    return pl.DataFrame(rows, schema=schema, orient="row")
