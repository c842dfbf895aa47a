"""The `serve` command."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from flows.cli.options import Warehouse, Workspace
from flows.service import serving
from warehouse import layout


def serve(
    *,
    workspace: Workspace = Path(),
    host: Annotated[str | None, Parameter(help="Where to listen; else 127.0.0.1.")] = None,
    port: Annotated[int | None, Parameter(help="Else 4200; 0 takes a free one.")] = None,
    warehouse: Warehouse = None,
) -> None:
    """Serve a workspace: forms in the Prefect UI, and the yearly refresh."""
    serving.serve(workspace.expanduser().resolve(), layout.locate(warehouse), host, port)
