"""The `pensionflow` command. Each command imports what it needs, so that all start quickly."""

import os
import sys
from importlib.metadata import version
from pathlib import Path
from typing import Annotated

from cyclopts import App, CycloptsError, Parameter

from flows import terminal
from flows.terminal import Format
from schemas.errors import InputError
from warehouse import layout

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
_RUN = "A run id, or a scenario's name for its newest run."


@app.command(sort_key=1)
def run(
    scenarios: Scenarios,
    /,
    *,
    overrides: Overrides = (),
    direct: Direct = False,
    warehouse: Warehouse = None,
) -> int:
    """Run scenarios and land them in the warehouse."""
    from flows import running

    return running.run(scenarios, list(overrides), layout.locate(warehouse), direct=direct)


@app.command(sort_key=2)
def demo(*, direct: Direct = False, warehouse: Warehouse = None) -> int:
    """Run the shipped scenarios, end to end and offline."""
    from flows import batch, running

    status = running.run([str(batch.SHIPPED)], [], layout.locate(warehouse), direct=direct)
    terminal.note("Next: pensionflow compare guarantee-stable-branch21 guarantee-rising-branch21")
    return status


@app.command(sort_key=3)
def init(folder: Annotated[Path, Parameter(name="DIR", help="Where to make it.")], /) -> None:
    """Make a workspace with scenarios and input templates to edit."""
    from flows import workspace

    for file in workspace.create(folder):
        terminal.say(str(file))
    terminal.note(f"Next: pensionflow run {folder / 'scenarios'}")


@app.command(sort_key=4)
def check(scenarios: Scenarios, /, *, overrides: Overrides = ()) -> int:
    """Validate scenarios and their inputs, and land nothing."""
    from flows import running

    return running.check(scenarios, list(overrides))


@app.command(sort_key=5)
def runs(*, form: Form = "table", warehouse: Warehouse = None) -> None:
    """List the runs, newest first."""
    from flows import reading

    reading.runs(layout.locate(warehouse), form)


@app.command(sort_key=6)
def show(
    run: Annotated[str, Parameter(help=_RUN)],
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
    runs: Annotated[list[str], Parameter(name="RUN", help=f"Two or more. {_RUN}")],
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


def execute(arguments: list[str]) -> int:
    """Run a command, and return its exit status."""
    try:
        return int(app(arguments, exit_on_error=False, print_error=False))
    except (InputError, CycloptsError) as error:
        terminal.fail(str(error))
        return 2
    except BrokenPipeError:
        # The reader has seen enough. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except OSError as error:
        terminal.fail(str(error))
        return 1
