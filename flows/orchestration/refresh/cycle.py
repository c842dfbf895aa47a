"""A refresh: fetch, rerun what changed, and say what moved. The flow and `--direct` share it."""

from collections.abc import Callable, Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from filelock import Timeout

from flows.orchestration import batch
from flows.orchestration.refresh import changes, grids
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
    """Receives the progress and the summary of a refresh, as well as those of its batch."""

    def progressed(self, message: str) -> None:
        """Receive a line that says what the refresh is doing."""

    def summarised(self, summary: Summary) -> None:
        """Receive the summary, once, at the end."""


def require(workspace: Path, warehouse: Path) -> Settings:
    """The workspace's settings. Raises if the workspace or the warehouse cannot be used."""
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
    """Fetch the publishers' files, rerun the scenarios that changed, and return the summary.

    `run_plan` runs a batch, and `call` runs one step, as for `batch.Runner`.
    """
    settings = require(workspace, warehouse)
    # Whoever comes second waits, and then finds the runs of the first.
    lock = staging.lock(warehouse, "refresh")
    try:
        lock.acquire(timeout=0)
    except Timeout:
        listener.progressed("Waiting for another refresh of this warehouse")
        lock.acquire()
    try:
        fetched = call(fetch, "inputs", workspace, settings.fetch, listener.progressed)
        summary = _rerun(workspace / "scenarios", warehouse, fetched, listener, run_plan)
        if summary.reruns:
            _save(summary, workspace / "refreshes", listener)
    finally:
        lock.release()
    listener.summarised(summary)
    return summary


def _rerun(
    folder: Path, warehouse: Path, fetched: list[Fetched], listener: Listener, run_plan: RunPlan
) -> Summary:
    """Run the scenarios of a folder that differ from their last run, and sum up what moved."""
    last = history.last_runs(warehouse)
    planned = batch.plan([str(folder)])
    why: dict[str, list[str]] = {}
    items: list[Scenario | batch.Failure] = []
    for item in planned:
        try:
            if isinstance(item, Scenario):
                why[item.name] = reasons(item, last.get(item.name))
        except Exception as error:  # A fault of ours: the batch shows it, and the others go on.
            items.append(batch.Failure(item.name, error))
        else:
            items.append(item)
    scenarios = [item for item in items if isinstance(item, Scenario)]
    why |= grids.reasons_of_grids(scenarios, why, last, warehouse)
    kept = grids.kept_runs(scenarios, why, last)
    due = [
        grids.keeping(item, kept) if isinstance(item, Scenario) else item
        for item in items
        if isinstance(item, batch.Failure) or why[item.name]
    ]
    reruns, failures = [], []
    for name, outcome in run_plan(due) if due else []:
        if isinstance(outcome, Landed):
            listener.progressed(f"Looking at what moved in {name}")
            rerun = changes.describe(warehouse, name, why[name], last.get(name), outcome)
            if rerun.fault:
                listener.faulted(name, rerun.fault)
            reruns.append(rerun)
        else:
            failures.append((name, outcome))
    now = history.last_runs(warehouse) if reruns and fetched else last
    current = now.keys() - {name for name, _ in failures}
    ran = [(s, now[s.name]) for s in planned if isinstance(s, Scenario) and s.name in current]
    return Summary(
        fetched=fetched,
        reruns=reruns,
        failures=failures,
        unchanged=[name for name in why if not why[name]],
        left_behind=left_behind(fetched, ran),
    )


def _save(summary: Summary, folder: Path, listener: Listener) -> None:
    """Write the summary to a new file, since the next refresh could not make it again."""
    stem = f"{datetime.now(UTC):%Y%m%d-%H%M%S}"
    try:
        disk.make_folder(folder)
        earlier = len(list(folder.glob(f"{stem}*")))
        file = folder / f"{stem}{'_' * earlier}.txt"
        disk.replace(file, f"{as_text(summary)}\n".encode())
        listener.progressed(f"The summary is kept as {file}")
    except OSError as error:
        listener.warned(f"{folder}: the summary cannot be kept here ({error.strerror})")
