"""Commands that read the warehouse."""

from typing import Annotated

from cyclopts import Parameter

from flows.commands import RUN, Form, Warehouse, app
from warehouse import layout


@app.command(sort_key=5)
def runs(*, form: Form = "table", warehouse: Warehouse = None) -> None:
    """List the runs, newest first."""
    from flows import reading

    reading.runs(layout.locate(warehouse), form)


@app.command(sort_key=6)
def show(
    run: Annotated[str, Parameter(help=RUN)],
    /,
    *,
    form: Form = "table",
    warehouse: Warehouse = None,
) -> None:
    """Show a run: its headline figures, parameters, inputs and warnings."""
    from flows import reading

    reading.show(layout.locate(warehouse), run, form)


@app.command(sort_key=7)
def compare(
    runs: Annotated[list[str], Parameter(name="RUN", help=f"Two or more. {RUN}")],
    /,
    *,
    metric: Annotated[str | None, Parameter(help="Only this metric.")] = None,
    year: Annotated[int | None, Parameter(help="Only this year.")] = None,
    form: Form = "table",
    warehouse: Warehouse = None,
) -> None:
    """Put runs side by side."""
    from flows import reading

    reading.compare(layout.locate(warehouse), runs, metric, year, form)


@app.command(sort_key=8)
def sql(
    query: Annotated[str, Parameter(help="In DuckDB's SQL.")],
    /,
    *,
    form: Form = "table",
    warehouse: Warehouse = None,
) -> None:
    """Query the warehouse's views."""
    from flows import reading

    reading.sql(layout.locate(warehouse), query, form)
