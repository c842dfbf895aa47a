"""The flows that the UI starts. Their folders are bound here, where no parameter reaches them."""

import re
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from prefect import Flow, flow
from prefect.client.schemas import State
from prefect.runtime import flow_run
from prefect.states import Failed

from flows import pipeline
from flows.cli import terminal
from flows.orchestration import batch
from flows.service import answers, dates, presence
from schemas.errors import InputError
from warehouse.landing import Landed


class _Journal(batch.Observer):
    def finished(self, name: str, outcome: Landed | Exception) -> None:
        if isinstance(outcome, Landed):
            terminal.note(f"{name} landed as {outcome.run_id}", "")
        else:
            terminal.fail(f"{name}: {outcome}")

    def warned(self, warning: str) -> None:
        terminal.warn(warning)


def _after_its_scenario() -> str:
    """The UI makes a name up, unless the user types one; so keep it, and say what runs."""
    form, given = flow_run.get_parameters().get("form"), flow_run.get_name() or ""
    what = (form.get("name") or form.get("scenario")) if isinstance(form, dict) else None
    return f"{what} ({given})" if what and not given.startswith(f"{what} (") else given


@dataclass(frozen=True)
class Site:
    workspace: Path
    warehouse: Path

    @property
    def flow_name(self) -> str:
        """Its own for each workspace, or two on one server would take each other's runs."""
        words = re.findall(r"\w+", self.workspace.name)
        return "-".join([*words, presence.key(self.workspace)])

    def form_flow(self, model: str | None) -> Flow[..., Any]:
        @flow(name=self.flow_name, flow_run_name=_after_its_scenario, persist_result=False)
        def run_form(form: dict[str, Any]) -> State[Any] | None:
            pipeline.observer.set(_Journal())
            with answers.confined(self.workspace):
                plan = answers.plan(model, form, self.workspace)
                failed = pipeline.failures(pipeline.run_plan(plan, self.warehouse))
            return Failed(message=failed) if failed else None

        return run_form

    def refresh_flow(self) -> Flow[..., Any]:
        @flow(name=self.flow_name, persist_result=False)
        def refresh() -> State[Any] | None:
            from flows.refresh_flow import RefreshFailedError, refresh_and_publish

            pipeline.observer.set(_Journal())
            started, failed = datetime.now(UTC), ""
            try:
                with answers.confined(self.workspace):
                    refresh_and_publish(self.workspace, self.warehouse)
            except (InputError, RefreshFailedError) as error:
                failed = str(error)
                terminal.fail(f"refresh: {error}")
            # One that was cut short does not get here, and is caught up at the next start.
            dates.settle(self.workspace, started)
            return Failed(message=failed) if failed else None

        return refresh
