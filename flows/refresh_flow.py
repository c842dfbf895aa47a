"""The Prefect flow of `refresh`."""

from functools import partial
from pathlib import Path

from prefect import flow, get_run_logger
from prefect.artifacts import create_markdown_artifact

from flows import pipeline
from flows.orchestration import artifacts
from flows.orchestration.refresh import cycle as refreshing
from flows.orchestration.refresh.summary import as_markdown
from warehouse import layout

_MOST_RERUNS_SHOWN = 50


class RefreshFailedError(Exception):
    """Fails the flow run, once all else has landed and the summary is published."""


class _Log(refreshing.Listener):
    def noted(self, note: str) -> None:
        get_run_logger().info("%s", note)

    def warned(self, warning: str) -> None:
        get_run_logger().warning("%s", warning)


def refresh_and_publish(workspace: Path, warehouse: Path) -> dict[str, str]:
    """Within a flow. Returns the id of each run that landed, by its scenario's name."""
    watching = pipeline.observer.get()
    listener = watching if isinstance(watching, refreshing.Listener) else _Log()
    run_plan = partial(pipeline.run_plan, warehouse=warehouse)
    summary = refreshing.refresh(workspace, warehouse, listener, run_plan, pipeline.call_as_task)
    try:
        page = as_markdown(summary, artifacts.text, _MOST_RERUNS_SHOWN)
        create_markdown_artifact(page, "refresh", "What moved, and why")
    except Exception as error:  # The runs have landed, and must not be reported as failed.
        listener.warned(f"The summary could not be sent to Prefect: {error}")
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
