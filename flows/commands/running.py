"""Commands that make a workspace and run its scenarios."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from flows.cli import terminal
from flows.commands import Direct, Overrides, Scenarios, Warehouse, app
from warehouse import layout


@app.command(sort_key=1)
def run(
    scenarios: Scenarios,
    /,
    *,
    overrides: Overrides = (),
    direct: Direct = False,
    cluster: Annotated[
        str | None, Parameter(help="Compute on Dask: a scheduler's address, or `local`.")
    ] = None,
    warehouse: Warehouse = None,
) -> int:
    """Run scenarios and land them in the warehouse."""
    from flows import running

    root = layout.locate(warehouse)
    return running.run(scenarios, list(overrides), root, direct=direct, cluster=cluster)


@app.command(sort_key=3)
def init(folder: Annotated[Path, Parameter(name="DIR", help="Where to make it.")], /) -> None:
    """Make a workspace with scenarios and input templates to edit."""
    from flows.cli import workspace

    for file in workspace.create(folder):
        terminal.say(str(file))
    terminal.note(f"Next: pensionflow run {folder / 'scenarios'}")


@app.command(sort_key=4)
def check(scenarios: Scenarios, /, *, overrides: Overrides = ()) -> int:
    """Validate scenarios and their inputs, and land nothing."""
    from flows import running

    return running.check(scenarios, list(overrides))
