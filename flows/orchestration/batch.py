"""Planning a batch of scenarios, and taking each through ingest, check, compute and land.

The Prefect flow, `--direct` and the refresh all run their scenarios with this one loop.
"""

import time
from collections import deque
from collections.abc import Callable, Sequence
from contextvars import ContextVar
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
from tasks.ingest.scenario.validate import model_of, validate_scenario
from tasks.models import MODELS, model_named
from tasks.models.dated import with_latest_years
from warehouse import layout, views
from warehouse.landing import Landed

SHIPPED = Path(__file__).parents[1] / "scenarios"
# Who or what starts the runs, such as "refresh". Unset, it is the account of this process.
started_by: ContextVar[str | None] = ContextVar("started_by", default=None)


class Failure(NamedTuple):
    """A scenario that cannot run, with the reason."""

    name: str
    error: Exception


Outcome = tuple[str, Landed | Exception]


def is_fault(error: Exception) -> bool:
    """Whether an error is a bug in pensionflow, and not bad input or a failing disk or network."""
    return not isinstance(error, InputError | OSError)


class Observer:
    """Receives the progress and outcomes of a batch. This base class ignores them."""

    def advanced(self, name: str, fraction: float) -> None:
        """Receive the running scenario's name, and the share of the whole batch that is done."""

    def finished(self, name: str, outcome: Landed | Exception) -> None:
        """Receive a scenario's landed run or its error, once for each scenario."""

    def warned(self, warning: str) -> None:
        """Receive a warning that concerns no single run."""

    def faulted(self, name: str, error: Exception) -> None:
        """Receive a programming error that came after the runs had landed."""


def call_directly(step: Callable[..., Any], name: str, *arguments: object) -> Any:
    """Call a step as a plain function, without Prefect."""
    return step(*arguments)


class Computation(Protocol):
    """A scenario that has been handed to a worker."""

    def compute(self) -> tuple[Results, float]:
        """Wait for the results, and return them with the seconds that they took."""


class Workers(Protocol):
    """Other processes or machines, which compute while this one reads and lands."""

    @property
    def ahead(self) -> int:
        """How many scenarios to hand over before waiting for the first."""

    def submit(self, checked: steps.Checked) -> Computation:
        """Hand a checked scenario to a worker."""


class _Begun(NamedTuple):
    """A scenario that has been read and checked, and waits for its results."""

    checked: steps.Checked
    start: steps.Start
    seconds: float
    computation: Computation | None


@dataclass(frozen=True)
class Runner:
    """Runs a batch of scenarios and lands each in the warehouse.

    `call` runs one step for a named scenario: directly, or as a Prefect task.
    """

    warehouse: Path
    observer: Observer
    call: Callable[..., Any] = call_directly
    prefect_run_id: str | None = None
    workers: Workers | None = None

    def run(self, plan: Sequence[Scenario | Failure]) -> list[Outcome]:
        """Run the scenarios in order, and return each one's name with its run or its error."""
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
        """Ingest and check a scenario, and hand it to a worker if there are any."""
        if isinstance(item, Failure):
            return item.error
        start = steps.Start(
            datetime.now(UTC), time.perf_counter(), self.prefect_run_id, by=started_by.get()
        )
        try:
            ingested = self.call(steps.ingest, item.name, item)
            checked = self.call(steps.check, item.name, item, ingested)
            computation = self.workers.submit(checked) if self.workers else None
        except Exception as error:  # The others go on, and the observer shows a fault as one.
            return error
        return _Begun(checked, start, time.perf_counter() - start.clock, computation)

    def _end(self, begun: _Begun, progress: Callable[[float], None]) -> Landed | Exception:
        """Compute a scenario or wait for its worker, and land it."""
        checked, start, seconds, computation = begun
        name = checked.scenario.name
        try:
            if computation:
                results, computing = self.call(computation.compute, name)
                # A run's duration leaves out its time in the queue.
                start = replace(start, clock=time.perf_counter() - seconds - computing)
            else:
                results = self.call(steps.compute, name, checked, progress)
            landed: Landed = self.call(steps.land, name, checked, results, start, self.warehouse)
        except Exception as error:
            return error
        return landed


def plan(references: Sequence[str], overrides: Sequence[str] = ()) -> list[Scenario | Failure]:
    """The validated scenarios of some files, folders or shipped names, and those that failed."""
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
    """The scenarios of one file: one, or one for each point of its grid."""
    try:
        trees = resolve(file, overrides, SHIPPED)
    except InputError as error:
        return [Failure(file.stem, error)]
    return validated(trees, overrides)


def validated(trees: Sequence[Node], overrides: Sequence[str] = ()) -> list[Scenario | Failure]:
    """Each parsed scenario validated against its model's schema, or its failure.

    `overrides` are already in the trees. They are given here so that each run records them.
    """
    runs: list[Scenario | Failure] = []
    for tree in trees:
        try:
            model = model_named(model_of(tree, MODELS))
            settled, followed = with_latest_years(tree, model.following)
            scenario = validate_scenario(settled, model.schema)
            notes = [*scenario.written.notes, *followed]
            written = replace(scenario.written, notes=notes, overrides=tuple(overrides))
            runs.append(scenario.with_written(written))
        except InputError as error:
            runs.append(Failure(tree.entries["name"].written(), error))
    return runs
