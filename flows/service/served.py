"""The flows that the UI starts. Their folders are bound here, where no parameter reaches them."""

import re
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from prefect import Flow, flow, get_run_logger
from prefect.client.schemas import State
from prefect.runtime import flow_run
from prefect.states import Failed

from flows import pipeline
from flows.cli import terminal
from flows.orchestration import batch, without_cells
from flows.orchestration.refresh import cycle, retries
from flows.service import answers, dates, registry
from schemas.settings import Settings
from tasks.ingest.scenario.workspace_settings import read_settings
from warehouse.landing import Landed

# The tag of a refresh that repeats a failed one.
RETRY = "retry"


class _Journal(cycle.Listener):
    """Writes a line to the service's standard error for each run that lands or fails."""

    def progressed(self, message: str) -> None:
        get_run_logger().info("%s", message)

    def finished(self, name: str, outcome: Landed | Exception) -> None:
        if isinstance(outcome, Landed):
            terminal.inform(f"{name} landed as {outcome.run_id}", "")
        else:
            self.faulted(name, outcome)

    def faulted(self, name: str, error: Exception) -> None:
        terminal.fail(f"{name}: {without_cells.with_traceback(error)}")

    def warned(self, warning: str) -> None:
        terminal.warn(warning)


def _after_its_scenario() -> str:
    """The name of a flow run: its scenario's, then the one that the UI gave it."""
    form, given = flow_run.get_parameters().get("form"), flow_run.get_name() or ""
    what = (form.get("name") or form.get("scenario")) if isinstance(form, dict) else None
    return f"{what} ({given})" if what and not given.startswith(f"{what} (") else given


@dataclass(frozen=True)
class Site:
    """A served workspace with its warehouse, and the flows that run in them.

    `settings` are the workspace's as the service found them at its start.
    """

    workspace: Path
    warehouse: Path
    settings: Settings

    @property
    def flow_name(self) -> str:
        """The name of this workspace's flows, unique so that workspaces can share a server."""
        words = re.findall(r"\w+", self.workspace.name)
        return "-".join([*words, registry.key(self.workspace)])

    def form_flow(self, model: str | None) -> Flow[..., Any]:
        """The flow that runs a model's form, or with None the form that picks a scenario."""

        @flow(name=self.flow_name, flow_run_name=_after_its_scenario, persist_result=False)
        def run_form(form: dict[str, Any]) -> State[Any] | None:
            pipeline.observer.set(_Journal())
            # The UI has one password for all, so it cannot tell who.
            batch.started_by.set("ui")
            with answers.confined(self.workspace):
                plan = answers.plan(model, form, self.workspace)
                failed = pipeline.failures(pipeline.run_plan(plan, self.warehouse))
            return Failed(message=failed) if failed else None

        return run_form

    def refresh_flow(self) -> Flow[..., Any]:
        """The flow that refreshes this workspace, and records that its date is dealt with."""

        @flow(name=self.flow_name, persist_result=False)
        def refresh() -> State[Any] | None:
            from flows.refresh_flow import RefreshFailedError, refresh_and_publish

            pipeline.observer.set(_Journal())
            started, failed = datetime.now(UTC), ""
            if RETRY not in flow_run.get_tags():
                retries.plan(self.workspace, started, self.settings.refresh.retry_days)
            try:
                # Settings that were spoilt since the start no longer say whom to tell.
                with cycle.notifying_of_errors(self.workspace, self.settings.notify):
                    read_settings(self.workspace)
                with answers.confined(self.workspace):
                    refresh_and_publish(self.workspace, self.warehouse)
            except RefreshFailedError as error:
                failed = str(error)
            except Exception as error:
                failed = without_cells.with_traceback(error)
            if failed:
                terminal.fail(f"refresh: {failed}")
            # One that was cut short does not get here, and is caught up at the next start.
            dates.settle(self.workspace, started)
            return Failed(message=failed) if failed else None

        return refresh
