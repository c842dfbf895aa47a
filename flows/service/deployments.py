"""Put a workspace's forms and its refresh on the server, and keep them up to date."""

from dataclasses import dataclass, field
from datetime import UTC, datetime
from itertools import chain
from pathlib import Path
from uuid import UUID

from prefect.client.orchestration import PrefectClient
from prefect.client.schemas.actions import DeploymentUpdate
from prefect.client.schemas.filters import FlowRunFilter
from prefect.client.schemas.objects import FlowRun, StateType
from prefect.runner import Runner
from prefect.schedules import Cron
from prefect.states import Crashed
from prefect.types.entrypoint import EntrypointType

from flows.orchestration import artifacts
from flows.orchestration.refresh import retries
from flows.service import answers, dates, folding, forms
from flows.service.served import RETRY, Site
from schemas.settings import OFF, Refresh
from tasks.models import MODELS, model_named

_CATCH_UP = "catch-up"


@dataclass
class Deployments:
    """A workspace's deployments on a Prefect server: its forms and its refresh."""

    site: Site
    client: PrefectClient
    _forms: dict[str | None, UUID] = field(default_factory=dict)
    _shown: dict[str | None, forms.Form] = field(default_factory=dict)
    _refresh: UUID | None = None
    _files: list[tuple[str, float]] | None = None

    async def add_forms(self, runner: Runner) -> None:
        """Deploy the form that picks a scenario, and a form for each model."""
        for model in (None, *MODELS):
            what = f"Fill in a scenario of the model `{model}`" if model else "Pick a scenario"
            # As a flow, not as a deployment: what runs is then never read back from the server.
            self._forms[model] = await runner.aadd_flow(
                self.site.form_flow(model),
                name=model or "scenario",
                description=self._described(f"{what}, with **Run**, then **Custom run**."),
                entrypoint_type=EntrypointType.MODULE_PATH,
            )
            await self._close_unfinished(self._forms[model])
        await self.update_forms()

    async def update_forms(self) -> None:
        """Update the forms to offer the scenarios that the workspace holds now."""
        files = answers.scenario_files(self.site.workspace)
        stamps = [(name, _modified(file)) for name, file in files.items()]
        if stamps == self._files:
            return
        with answers.confined(self.site.workspace):
            models = {name: answers.model_of(file) for name, file in files.items()}
        for model, deployment in self._forms.items():
            own = [name for name in files if models[name] == model]
            form = forms.model_form(model, own) if model else forms.scenario_form(list(files))
            usual = (model_named(each).usual_keys for each in ([model] if model else MODELS))
            form = folding.folded(form, list(dict.fromkeys(chain(*usual))))
            if form != self._shown.get(model):
                update = DeploymentUpdate.model_validate({"parameter_openapi_schema": form})
                await self.client.update_deployment(deployment, update)
                self._shown[model] = form
        self._files = stamps

    async def add_refresh(self, runner: Runner, refresh: Refresh) -> str:
        """Schedule the refresh, catch up a missed one, and return what will happen, in words."""
        cron = [] if refresh.cron == OFF else [Cron(refresh.cron, timezone=refresh.timezone)]
        self._refresh = deployment = await runner.aadd_flow(
            self.site.refresh_flow(),
            name="refresh",
            schedules=cron,
            description=self._described("Fetch, rerun what changed, and tell what moved."),
            entrypoint_type=EntrypointType.MODULE_PATH,
        )
        await self._close_unfinished(deployment)
        now = datetime.now(UTC)
        # Prefect would run each date that it had planned, however many went by.
        for run in await self._runs(deployment, StateType.SCHEDULED):
            late = run.expected_start_time and run.expected_start_time <= now
            if (run.auto_scheduled and (late or not cron)) or _CATCH_UP in run.tags:
                await self.client.delete_flow_run(run.id)

        schedules = await self.client.read_deployment_schedules(deployment)
        if not cron:
            for schedule in schedules:
                await self.client.delete_deployment_schedule(deployment, schedule.id)
        if not cron or not any(schedule.active for schedule in schedules):
            dates.settle(self.site.workspace, now)
            return "The refresh is paused in the UI." if cron else "No refresh is scheduled."
        news = f"Next refresh: {dates.upcoming(refresh, now):%Y-%m-%d %H:%M} {refresh.timezone}."
        if missed := dates.missed(self.site.workspace, refresh, now):
            retries.drop(self.site.workspace)  # The catch-up plans its own.
            await self.client.create_flow_run_from_deployment(
                deployment, name=f"{_CATCH_UP} of {missed:%Y-%m-%d}", tags=[_CATCH_UP]
            )
            return f"Catching up the refresh of {missed:%Y-%m-%d}. {news}"
        return news

    async def retry_refresh(self) -> None:
        """Start the refresh if a retry is due, unless its schedule is off or paused."""
        workspace, now = self.site.workspace, datetime.now(UTC)
        planned = retries.planned(workspace)
        if not (self._refresh and planned and planned.is_due(now)):
            return
        if any(each.active for each in await self.client.read_deployment_schedules(self._refresh)):
            # Counted first, so that the run finds how many tries are left.
            retries.plan(workspace, now, planned.left - 1)
            await self.client.create_flow_run_from_deployment(
                self._refresh, name=f"{RETRY} of {now:%Y-%m-%d}", tags=[RETRY]
            )

    async def _close_unfinished(self, deployment: UUID) -> None:
        """Mark as crashed the runs that a killed service left, or they would run for ever."""
        unfinished = (StateType.PENDING, StateType.RUNNING, StateType.CANCELLING)
        for run in await self._runs(deployment, *unfinished):
            why = "The service was killed during this run."
            await self.client.set_flow_run_state(run.id, Crashed(message=why), force=True)

    async def _runs(self, deployment: UUID, *states: StateType) -> list[FlowRun]:
        wanted = {"deployment_id": {"any_": [deployment]}, "state": {"type": {"any_": states}}}
        return await self.client.read_flow_runs(
            flow_run_filter=FlowRunFilter.model_validate(wanted)
        )

    def _described(self, what: str) -> str:
        workspace, warehouse = map(
            artifacts.text, map(str, (self.site.workspace, self.site.warehouse))
        )
        return f"{what}\n\nIt reads in {workspace}, and lands in {warehouse}."


def _modified(file: Path) -> float:
    try:
        return file.stat().st_mtime
    except OSError:
        return 0
