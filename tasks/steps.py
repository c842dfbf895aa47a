"""The four steps of a run, as plain functions: ingest, check, compute, land."""

import os
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import TypeVar

from schemas.errors import InputError
from schemas.run import Input, Results, Run
from schemas.scenario import Scenario
from tasks.engines.monte_carlo import Progress
from tasks.ingest.sources import Ingested, ingest_source, is_built_in
from tasks.models import model_named
from tasks.models.base import Inputs, Machine
from warehouse import landing

T = TypeVar("T")
U = TypeVar("U")


@dataclass(frozen=True)
class Checked:
    scenario: Scenario
    inputs: Mapping[str, Input]
    warnings: list[str]
    job: object


@dataclass(frozen=True)
class Start:
    at: datetime
    clock: float
    prefect_run_id: str | None


def ingest(scenario: Scenario) -> dict[str, Ingested | InputError]:
    """An unreadable file is handed on, so that `check` tells all faults at once."""
    return _each(ingest_source, model_named(scenario.model).sources(scenario))


def check(scenario: Scenario, ingested: Mapping[str, Ingested | InputError]) -> Checked:
    outcomes = _each(lambda each: each.checked, ingested)
    if faults := [str(outcome) for outcome in outcomes.values() if isinstance(outcome, InputError)]:
        raise InputError("\n".join(faults))
    inputs = Inputs({name: each for name, each in outcomes.items() if isinstance(each, Input)})
    job = model_named(scenario.model).prepare(scenario, inputs)
    kept = {
        name: each
        for name, each in inputs.available.items()
        if name in inputs.used or not is_built_in(each)
    }
    warnings = [f"Assumed ({topic}): {note}" for topic, note in scenario.assumed.items()]
    for name, each in kept.items():
        notes = each.notes if name in inputs.used else ["not needed for these years."]
        warnings += [f"{name}: {note}" for note in notes]
    return Checked(scenario, kept, [*warnings, *job.warnings], job)


def compute(checked: Checked, progress: Progress) -> Results:
    results = model_named(checked.scenario.model).compute(
        checked.job, Machine(_threads(), progress)
    )
    return replace(results, warnings=[*checked.warnings, *results.warnings])


def land(checked: Checked, results: Results, start: Start, warehouse: Path) -> landing.Landed:
    seconds = time.perf_counter() - start.clock
    run = Run(checked.scenario, checked.inputs, results, start.at, seconds, start.prefect_run_id)
    return landing.land(run, warehouse)


def _each(step: Callable[[T], U], items: Mapping[str, T | InputError]) -> dict[str, U | InputError]:
    outcomes: dict[str, U | InputError] = {}
    for name, item in items.items():
        try:
            outcomes[name] = item if isinstance(item, InputError) else step(item)
        except InputError as error:
            outcomes[name] = error
    return outcomes


def _threads() -> int:
    if wanted := os.environ.get("PENSIONFLOW_THREADS"):
        if not wanted.isdecimal() or int(wanted) < 1:
            raise InputError(f"PENSIONFLOW_THREADS: found {wanted!r}; write a whole number from 1")
        return int(wanted)
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1
