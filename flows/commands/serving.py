"""The command that keeps a workspace in service."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from flows.commands import Warehouse, app
from warehouse import layout


@app.command(sort_key=40)
def serve(
    *,
    workspace: Annotated[Path, Parameter(help="The folder that `init` made.")] = Path(),
    host: Annotated[str | None, Parameter(help="Where to listen; else 127.0.0.1.")] = None,
    port: Annotated[int | None, Parameter(help="Else 4200; 0 takes a free one.")] = None,
    warehouse: Warehouse = None,
) -> None:
    """Serve a workspace: forms in the Prefect UI, and the yearly refresh."""
    from flows.service import serving

    serving.serve(workspace.expanduser().resolve(), layout.locate(warehouse), host, port)
