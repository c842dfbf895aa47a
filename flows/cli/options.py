"""The arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from flows.cli.terminal import Format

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
Workspace = Annotated[Path, Parameter(help="The folder that `init` made.")]
Form = Annotated[Format, Parameter(name="--format", help="How to print it.")]
RUN = "A run id, a scenario's name for its newest run, or SCENARIO@LABEL."
