"""A refresh: fetch, rerun what changed, and say what moved. The flow and `--direct` share it."""

from collections.abc import Callable, Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from filelock import Timeout

from flows.orchestration import batch
from flows.orchestration.refresh import moves
from flows.orchestration.refresh.reasons import left_behind, reasons
from flows.orchestration.refresh.summary import Summary, as_text
from schemas.errors import InputError
from schemas.scenarios.base import Scenario
from schemas.settings import Settings
from tasks.ingest.publishers.fetch import Fetched, fetch
from tasks.ingest.scenario.workspace_settings import read_settings
from warehouse import disk, history, layout, staging
from warehouse.landing import Landed

RunPlan = Callable[[Sequence[Scenario | batch.Failure]], list[batch.Outcome]]


class Listener(batch.Observer):
    """Also told how the other parts of a refresh go."""

    def noted(self, note: str) -> None:
        """Progress."""

    def summarised(self, summary: Summary) -> None:
        """Called once, at the end."""


def require(workspace: Path, warehouse: Path) -> Settings:
    """Refuse, before any work is done, what could not be refreshed."""
    settings = read_settings(workspace)
    if not (workspace / "scenarios").is_dir():
        raise InputError(f"{workspace / 'scenarios'}: no such folder; put the scenarios there")
    layout.require_usable(warehouse)
    return settings


def refresh(
    workspace: Path,
    warehouse: Path,
    listener: Listener,
    run_plan: RunPlan,
    call: Callable[..., Any] = batch.call_directly,
) -> Summary:
    """`call` runs a step as for `batch.Runner`."""
    settings = require(workspace, warehouse)
    # Whoever comes second waits, and then finds the runs of the first.
    lock = staging.lock(warehouse, "refresh")
    try:
        lock.acquire(timeout=0)
    except Timeout:
        listener.noted("Waiting for another refresh of this warehouse")
        lock.acquire()
    try:
        fetched = call(fetch, "inputs", workspace, settings.fetch, listener.noted)
        summary = _rerun(workspace / "scenarios", warehouse, fetched, listener, run_plan)
        if summary.reruns:
            _keep(summary, workspace / "refreshes", listener)
    finally:
        lock.release()
    listener.summarised(summary)
    return summary


def _rerun(
    folder: Path, warehouse: Path, fetched: list[Fetched], listener: Listener, run_plan: RunPlan
) -> Summary:
    last = history.last_runs(warehouse)
    planned = batch.plan([str(folder)])
    why = {s.name: reasons(s, last.get(s.name)) for s in planned if isinstance(s, Scenario)}
    due = [item for item in planned if isinstance(item, batch.Failure) or why[item.name]]
    reruns, failures = [], []
    for name, outcome in run_plan(due) if due else []:
        if isinstance(outcome, Landed):
            listener.noted(f"Looking at what moved in {name}")
            reruns.append(moves.describe(warehouse, name, why[name], last.get(name), outcome))
        else:
            failures.append((name, outcome))
    now = history.last_runs(warehouse) if reruns and fetched else last
    behind = left_behind(fetched, {name: now[name] for name in why if name in now})
    return Summary(fetched, reruns, failures, [name for name in why if not why[name]], behind)


def _keep(summary: Summary, folder: Path, listener: Listener) -> None:
    """The next refresh finds nothing new, so this summary cannot be had again."""
    stem = f"{datetime.now(UTC):%Y%m%d-%H%M%S}"
    try:
        disk.make_folder(folder)
        earlier = len(list(folder.glob(f"{stem}*")))
        file = folder / f"{stem}{'_' * earlier}.txt"
        disk.replace(file, f"{as_text(summary)}\n".encode())
        listener.noted(f"The summary is kept as {file}")
    except OSError as error:
        listener.warned(f"{folder}: the summary cannot be kept here ({error.strerror})")
