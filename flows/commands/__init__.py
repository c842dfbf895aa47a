"""The commands and their options. Each imports what it needs, so that all start quickly."""

from importlib.metadata import version
from pathlib import Path
from typing import Annotated

from cyclopts import App, Parameter

from flows.cli.terminal import Format

app = App(
    name="pensionflow",
    help="Pension studies as YAML scenarios, run by Prefect and landed in DuckDB.",
    version=lambda: version("pensionflow"),
    default_parameter=Parameter(negative=()),
    result_action="return_int_as_exit_code_else_zero",
)

Scenarios = Annotated[
    list[str], Parameter(name="SCENARIO", help="Files, folders or names of shipped scenarios.")
]
Overrides = Annotated[
    tuple[str, ...], Parameter(name="--set", help="KEY=VALUE, such as simulation.paths=1000.")
]
Direct = Annotated[bool, Parameter(help="Run the same steps without Prefect.")]
Warehouse = Annotated[
    Path | None, Parameter(help="Its folder; else PENSIONFLOW_WAREHOUSE, else ./pensionflow-data.")
]
Form = Annotated[Format, Parameter(name="--format", help="How to print it.")]
RUN = "A run id, or a scenario's name for its newest run."
