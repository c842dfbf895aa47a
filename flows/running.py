"""`run` and `check` at a terminal: progress, headline figures and the exit status."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

from flows.cli import terminal
from flows.orchestration import batch, dask_cluster, prefect_session
from schemas.errors import InputError
from schemas.scenarios.base import Scenario
from tasks import steps
from tasks.report.text.tables import plain_text
from warehouse import layout
from warehouse.landing import Landed


class _Reporter(batch.Observer):
    """A batch repeats itself, so each distinct warning or error is spelled out once."""

    def __init__(self) -> None:
        self.landed = 0
        self.errors: list[Exception] = []
        self._first_told: dict[str, str] = {}
        self._bar = Progress(
            TextColumn("{task.description}", markup=False),
            BarColumn(),
            TaskProgressColumn(),
            TimeElapsedColumn(),
            console=terminal.errors,
            transient=True,
            redirect_stdout=False,
            disable=not terminal.errors.is_terminal,
        )
        self._task = self._bar.add_task("Starting", total=1)

    @contextmanager
    def showing_progress(self) -> Iterator[None]:
        with self._bar:
            yield

    def advanced(self, name: str, fraction: float) -> None:
        self._bar.update(self._task, description=plain_text(name).plain[:40], completed=fraction)
        self._bar.start()

    def finished(self, name: str, outcome: Landed | Exception) -> None:
        # The bar must be off the screen while standard output writes to it.
        self._bar.stop()
        if isinstance(outcome, Exception):
            self.failed(name, outcome)
            return
        self.landed += 1
        terminal.say(f"{name}  (run {outcome.run_id})", "bold")
        terminal.print_headlines(outcome.headlines.to_dicts())
        self.warn_of(name, [note.text for note in outcome.notes])

    def warned(self, warning: str) -> None:
        terminal.warn(warning)

    def warn_of(self, name: str, warnings: list[str]) -> None:
        repeated = [w for w in warnings if self._first_told.setdefault(w, name) != name]
        for warning in warnings:
            if warning not in repeated:
                terminal.warn(warning)
        if repeated:
            terminal.warn(f"also {len(repeated)} of the warnings above; `show` lists them")

    def failed(self, name: str, error: Exception) -> None:
        self.errors.append(error)
        if (first := self._first_told.setdefault(str(error), name)) != name:
            terminal.fail(f"{name}: as for {first}")
        elif isinstance(error, InputError | OSError):
            terminal.fail(f"{name}: {error}")
        else:
            terminal.fault(name, error)

    @property
    def status(self) -> int:
        if not self.errors:
            return 0
        return 2 if all(isinstance(error, InputError) for error in self.errors) else 1


def run(
    references: list[str],
    overrides: list[str],
    warehouse: Path,
    *,
    direct: bool,
    cluster: str | None = None,
) -> int:
    layout.require_usable(warehouse)
    if cluster is not None:
        dask_cluster.require(cluster)
    reporter, plan = _Reporter(), batch.plan(references, overrides)
    with reporter.showing_progress():
        # Nobody should wait for a server only to hear of a typo.
        if not any(isinstance(item, Scenario) for item in plan):
            batch.Runner(warehouse, reporter).run(plan)
        elif direct:
            if cluster is not None:
                prefect_session.set_defaults()
            with dask_cluster.workers(cluster, len(plan)) as workers:
                batch.Runner(warehouse, reporter, workers=workers).run(plan)
        else:
            prefect_session.run_flow(references, overrides, warehouse, reporter, cluster)
    if reporter.landed:
        runs = "1 run" if reporter.landed == 1 else f"{reporter.landed} runs"
        terminal.say(f"Landed {runs} in {warehouse / layout.VIEWS_FILE}")
    if reporter.errors:
        terminal.fail(f"{len(reporter.errors)} of {len(plan)} failed, and landed nothing")
    return reporter.status


def check(references: list[str], overrides: list[str]) -> int:
    reporter = _Reporter()
    for item in batch.plan(references, overrides):
        if isinstance(item, batch.Failure):
            reporter.failed(*item)
            continue
        try:
            checked = steps.check(item, steps.ingest(item))
        except InputError as error:
            reporter.failed(item.name, error)
        else:
            terminal.say(f"{item.name}: ok")
            reporter.warn_of(item.name, [note.text for note in checked.notes])
    return reporter.status
