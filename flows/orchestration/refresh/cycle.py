"""A refresh: fetch, rerun what changed, and say what moved. The flow and `--direct` share it."""

import textwrap
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from filelock import Timeout

from flows.orchestration import batch, without_cells
from flows.orchestration.refresh import changes, grids, news, notifications, retries
from flows.orchestration.refresh.memory import Memory, remembering
from flows.orchestration.refresh.reasons import left_behind, reasons
from flows.orchestration.refresh.summary import Summary, as_text
from schemas.errors import InputError
from schemas.scenarios.base import Scenario
from schemas.settings import Notify, Settings
from tasks.ingest.publishers.fetch import Fetched, fetch
from tasks.ingest.scenario.workspace_settings import read_settings
from warehouse import accounts, disk, history, layout, staging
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
    with notifying_of_errors(workspace, settings.notify):
        if not (workspace / "scenarios").is_dir():
            raise InputError(f"{workspace / 'scenarios'}: no such folder; put the scenarios there")
        layout.require_usable(warehouse)
    return settings


@contextmanager
def notifying_of_errors(workspace: Path, notify: Notify) -> Iterator[None]:
    """A block whose error, which leaves a refresh with no summary, is notified and then raised."""
    try:
        yield
    except Exception as error:
        # A full or read-only disk must not keep the message from going out.
        with suppress(OSError), remembering(workspace) as memory:
            memory.in_trouble = True
            subject = _subject(workspace, "FAILED: the refresh stopped.")
            notifications.post(notify, memory, subject, without_cells.message(error))
            notifications.deliver(notify, memory)
        raise


def refresh(
    workspace: Path,
    warehouse: Path,
    listener: Listener,
    run_plan: RunPlan,
    call: Callable[..., Any] = batch.call_directly,
) -> Summary:
    """Fetch the publishers' files, rerun the scenarios that changed, notify, and sum up.

    `run_plan` runs a batch, and `call` runs one step, as for `batch.Runner`.
    """
    settings = require(workspace, warehouse)
    with (
        notifying_of_errors(workspace, settings.notify),
        _alone(warehouse, listener),
        remembering(workspace) as memory,
    ):
        fetched = call(fetch, "inputs", workspace, settings.fetch, listener.progressed)
        for each in fetched:
            if each.stale:
                listener.warned(each.line)
        planned = batch.plan([str(workspace / "scenarios")])
        scenarios = [item for item in planned if isinstance(item, Scenario)]
        headlines = news.headlines(workspace, scenarios, memory.told)
        summary = replace(
            _rerun(planned, warehouse, fetched, listener, run_plan),
            headlines=headlines,
            was_in_trouble=memory.in_trouble,
            retries=retries.planned(workspace),
        )
        summary = _notify(summary, workspace, settings.notify, memory)
        if summary.is_worth_telling:
            _save(summary, workspace / "refreshes", listener)
        if not summary.in_trouble:
            retries.drop(workspace)
    listener.summarised(summary)
    return summary


@contextmanager
def _alone(warehouse: Path, listener: Listener) -> Iterator[None]:
    """A block that holds the warehouse's refresh lock, and whose runs are the refresh's."""
    # Whoever comes second waits, and then finds the runs of the first.
    lock = staging.lock(warehouse, "refresh")
    try:
        lock.acquire(timeout=0)
    except Timeout:
        listener.progressed("Waiting for another refresh of this warehouse")
        lock.acquire()
    token = batch.started_by.set(f"refresh ({accounts.current()})")
    try:
        yield
    finally:
        batch.started_by.reset(token)
        lock.release()


def _notify(summary: Summary, workspace: Path, notify: Notify, memory: Memory) -> Summary:
    """Send a summary if it is worth telling, and return it with the channels that failed."""
    if summary.is_worth_telling:
        text = as_text(summary)
        notifications.post(notify, memory, _subject(workspace, text.partition("\n")[0]), text)
    memory.told |= {each.file: (each.news.year, each.news.figure) for each in summary.headlines}
    memory.in_trouble = summary.in_trouble
    return replace(summary, unsent=notifications.deliver(notify, memory))


def _subject(workspace: Path, line: str) -> str:
    """The subject of a notification: the workspace's name, and the first sentence of a line."""
    return textwrap.shorten(f"pensionflow {workspace.name}: {line.partition('. ')[0]}", 150)


def _rerun(
    planned: Sequence[Scenario | batch.Failure],
    warehouse: Path,
    fetched: list[Fetched],
    listener: Listener,
    run_plan: RunPlan,
) -> Summary:
    """Run the scenarios that differ from their last run, and sum up what moved."""
    last = history.last_runs(warehouse)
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
    baselines = history.baselines(warehouse) if due else {}
    reruns, failures = [], []
    for name, outcome in run_plan(due) if due else []:
        if isinstance(outcome, Landed):
            listener.progressed(f"Looking at what moved in {name}")
            rerun = changes.describe(warehouse, name, why[name], baselines.get(name), outcome)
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
