"""The Prefect flow that refreshes a workspace. `refresh_workspace` is public."""

from functools import partial
from pathlib import Path

from prefect import flow, get_run_logger
from prefect.artifacts import create_markdown_artifact

from flows import pipeline
from flows.orchestration import artifacts, without_cells
from flows.orchestration.refresh import cycle
from flows.orchestration.refresh.summary import as_markdown
from warehouse import layout

_MOST_RERUNS_SHOWN = 50


class RefreshFailedError(Exception):
    """Raised when part of a refresh failed, once the rest has landed and the summary is out."""


class _Log(cycle.Listener):
    """Writes a refresh's progress, warnings and faults to the flow run's log."""

    def progressed(self, message: str) -> None:
        get_run_logger().info("%s", message)

    def warned(self, warning: str) -> None:
        get_run_logger().warning("%s", warning)

    def faulted(self, name: str, error: Exception) -> None:
        get_run_logger().error("%s: %s", name, without_cells.with_traceback(error))


def refresh_and_publish(workspace: Path, warehouse: Path) -> dict[str, str]:
    """Refresh within a flow, publish the summary, and return each new run's id by its name."""
    watching = pipeline.observer.get()
    listener = watching if isinstance(watching, cycle.Listener) else _Log()
    run_plan = partial(pipeline.run_plan, warehouse=warehouse)
    summary = cycle.refresh(workspace, warehouse, listener, run_plan, pipeline.call_as_task)
    with artifacts.sending("The summary", listener):
        page = as_markdown(summary, artifacts.text, _MOST_RERUNS_SHOWN)
        create_markdown_artifact(page, "refresh", "What moved, and why")
    if summary.faults:
        raise RefreshFailedError(f"Failed: {'; '.join(summary.faults)}")
    return {rerun.name: rerun.run_id for rerun in summary.reruns}


@flow(name="refresh", persist_result=False)
def refresh_workspace(workspace: str = ".", warehouse: str | None = None) -> dict[str, str]:
    """Fetch, rerun the scenarios that changed, and publish what moved and why.

    Args:
        workspace: The folder that `pensionflow init` made.
        warehouse: Its folder; by default PENSIONFLOW_WAREHOUSE, else ./pensionflow-data.
    """
    return refresh_and_publish(Path(workspace).expanduser().resolve(), layout.locate(warehouse))
