"""Commands that keep a workspace up to date. Only these reach the internet."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from flows.cli import terminal
from flows.commands import Direct, Form, Warehouse, app
from warehouse import layout

Workspace = Annotated[Path, Parameter(help="The folder that `init` made.")]


@app.command(sort_key=21)
def fetch(*, workspace: Workspace = Path(), form: Form = "table") -> int:
    """Download OFS's population and scenarios, and the NBB's yields, into the workspace."""
    from tasks.ingest.publishers.fetch import Fetched, fetch
    from tasks.ingest.scenario.workspace_settings import SETTINGS_FILE, read_settings

    folder = workspace.expanduser().resolve()
    fetched = fetch(folder, read_settings(folder).fetch, terminal.note)
    if form != "table":
        terminal.print_table(Fetched._fields, fetched, form)
    for each in fetched:
        if each.status == "failed":
            terminal.fail(each.line.replace("\n", "\n  "))
        elif form == "table":
            terminal.say(each.line)
    if not fetched:
        terminal.warn(f"{folder / SETTINGS_FILE} turns every publisher off")
    return int(any(each.status == "failed" for each in fetched))


@app.command(sort_key=22)
def refresh(
    *, workspace: Workspace = Path(), direct: Direct = False, warehouse: Warehouse = None
) -> int:
    """Fetch, rerun the scenarios whose inputs or definition changed, and say what moved."""
    from flows import refresh_terminal

    folder = workspace.expanduser().resolve()
    return refresh_terminal.refresh(folder, layout.locate(warehouse), direct=direct)
