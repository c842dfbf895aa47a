"""Commands that compute again from what the warehouse kept."""

from typing import Annotated

from cyclopts import Parameter

from flows.commands import RUN, Form, Warehouse, app
from warehouse import layout


@app.command(sort_key=7.1)
def explain(
    a: Annotated[str, Parameter(help=f"The run before. {RUN}")],
    b: Annotated[str, Parameter(help="The run after.")],
    /,
    *,
    metric: Annotated[str, Parameter(help="The figure's metric.")],
    year: Annotated[int, Parameter(help="The figure's year.")],
    statistic: Annotated[
        str | None, Parameter(help="Such as p95. By default the value, or else the mean.")
    ] = None,
    segment: Annotated[str, Parameter(help="Such as women.")] = "all",
    form: Form = "table",
    warehouse: Warehouse = None,
) -> None:
    """Split the change in a figure between the parameters and inputs that differ."""
    from flows import analysis

    analysis.explain(layout.locate(warehouse), a, b, metric, year, statistic, segment, form)


@app.command(sort_key=7.2)
def rerun(
    run: Annotated[str, Parameter(help=RUN)],
    /,
    *,
    form: Form = "table",
    warehouse: Warehouse = None,
) -> int:
    """Repeat a run from the warehouse alone. Exits with 1 if any number differs."""
    from flows import analysis

    return analysis.rerun(layout.locate(warehouse), run, form)
