"""The one pipeline: each scenario through the four steps, whoever runs them."""

import time
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, Protocol

from schemas.errors import InputError
from schemas.run import Results
from schemas.scenarios.base import Scenario
from tasks import steps
from tasks.ingest.scenario.nodes import Node
from tasks.ingest.scenario.resolve import resolve, scenario_files
from tasks.ingest.scenario.validate import model_of, validate
from tasks.models import MODELS, model_named
from warehouse import layout, views
from warehouse.landing import Landed

SHIPPED = Path(__file__).parents[1] / "scenarios"


class Failure(NamedTuple):
    name: str
    error: Exception


Outcome = tuple[str, Landed | Exception]


class Observer:
    """Told how a batch goes. This one ignores it."""

    def advanced(self, name: str, fraction: float) -> None:
        """`fraction` is of the whole batch."""

    def finished(self, name: str, outcome: Landed | Exception) -> None:
        """Called once for each scenario."""

    def warned(self, warning: str) -> None:
        """For what concerns no single run."""


def call_directly(step: Callable[..., Any], name: str, *arguments: object) -> Any:
    return step(*arguments)


class Job(Protocol):
    def compute(self) -> tuple[Results, float]:
        """Wait for the results. They come with the seconds that they took."""


class Workers(Protocol):
    """Other machines, which compute while this one reads and lands."""

    @property
    def ahead(self) -> int:
        """How many scenarios to hand over before waiting for the first."""

    def submit(self, checked: steps.Checked) -> Job: ...


class _Begun(NamedTuple):
    checked: steps.Checked
    start: steps.Start
    seconds: float
    job: Job | None


@dataclass(frozen=True)
class Runner:
    """`call` runs a step for a named scenario: directly, or as a Prefect task."""

    warehouse: Path
    observer: Observer
    call: Callable[..., Any] = call_directly
    prefect_run_id: str | None = None
    workers: Workers | None = None

    def run(self, plan: Sequence[Scenario | Failure]) -> list[Outcome]:
        layout.require_usable(self.warehouse)
        outcomes: list[Outcome] = []
        begun: deque[_Begun | Exception] = deque()
        for done, item in enumerate(plan):
            progress = partial(self._advance, item.name, done, len(plan))
            progress(0)
            last = done + (self.workers.ahead if self.workers else 0)
            begun.extend(map(self._begin, plan[done + len(begun) : last + 1]))
            first = begun.popleft()
            outcome = first if isinstance(first, Exception) else self._end(first, progress)
            self.observer.finished(item.name, outcome)
            outcomes.append((item.name, outcome))
        landed = any(isinstance(outcome, Landed) for _, outcome in outcomes)
        if landed and (warning := views.publish(self.warehouse)):
            self.observer.warned(warning)
        return outcomes

    def _advance(self, name: str, done: int, total: int, fraction: float) -> None:
        self.observer.advanced(name, (done + fraction) / total)

    def _begin(self, item: Scenario | Failure) -> _Begun | Exception:
        if isinstance(item, Failure):
            return item.error
        start = steps.Start(datetime.now(UTC), time.perf_counter(), self.prefect_run_id)
        try:
            ingested = self.call(steps.ingest, item.name, item)
            checked = self.call(steps.check, item.name, item, ingested)
            job = self.workers.submit(checked) if self.workers else None
        except Exception as error:  # Whatever it is, the other scenarios go on.
            return error
        return _Begun(checked, start, time.perf_counter() - start.clock, job)

    def _end(self, begun: _Begun, progress: Callable[[float], None]) -> Landed | Exception:
        checked, start, seconds, job = begun
        name = checked.scenario.name
        try:
            if job:
                results, computing = self.call(job.compute, name)
                # A run's duration leaves out its time in the queue.
                start = replace(start, clock=time.perf_counter() - seconds - computing)
            else:
                results = self.call(steps.compute, name, checked, progress)
            landed: Landed = self.call(steps.land, name, checked, results, start, self.warehouse)
        except Exception as error:
            return error
        return landed


def plan(references: Sequence[str], overrides: Sequence[str] = ()) -> list[Scenario | Failure]:
    """Every run that the arguments ask for, or why it cannot be."""
    items: list[Scenario | Failure] = []
    files: list[Path] = []
    for reference in references:
        try:
            files += scenario_files(reference, SHIPPED)
        except InputError as error:
            items.append(Failure(reference, error))
    taken: dict[str, Path] = {}
    for file in dict.fromkeys(files):
        for item in _runs_of(file, overrides):
            if isinstance(item, Scenario) and taken.setdefault(item.name, file) != file:
                clash = f"{file}: {taken[item.name]} has the same name; rename one of them"
                items.append(Failure(item.name, InputError(clash)))
            else:
                items.append(item)
    return items


def _runs_of(file: Path, overrides: Sequence[str]) -> list[Scenario | Failure]:
    try:
        trees = resolve(file, overrides, SHIPPED)
    except InputError as error:
        return [Failure(file.stem, error)]
    return validated(trees)


def validated(trees: Sequence[Node]) -> list[Scenario | Failure]:
    runs: list[Scenario | Failure] = []
    for tree in trees:
        try:
            runs.append(validate(tree, model_named(model_of(tree, MODELS)).schema))
        except InputError as error:
            runs.append(Failure(tree.entries["name"].written(), error))
    return runs
