"""Commands that make something to hand on."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from flows.commands import RUN, Warehouse, app
from warehouse import layout

Runs = Annotated[list[str], Parameter(name="RUN", help=f"{RUN} A grid's name gives all its runs.")]


@app.command(sort_key=9)
def report(
    runs: Runs,
    /,
    *,
    out: Annotated[Path, Parameter(help="The .html file to write.")],
    warehouse: Warehouse = None,
) -> None:
    """Write one HTML file with findings, charts and tables. The first run is the reference."""
    from flows import reporting

    reporting.report(layout.locate(warehouse), runs, out)


@app.command(sort_key=10)
def export(
    runs: Runs,
    /,
    *,
    out: Annotated[Path, Parameter(help="The .xlsx or .duckdb file to write.")],
    no_details: Annotated[bool, Parameter(help="Leave out the rows by member or age.")] = False,
    warehouse: Warehouse = None,
) -> None:
    """Write runs to an Excel workbook, or to a DuckDB file that stands alone."""
    from flows import reporting

    reporting.export(layout.locate(warehouse), runs, out, details=not no_details)
