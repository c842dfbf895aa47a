"""The four steps of a run, as plain functions: ingest, check, compute, land."""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import TypeVar

from schemas.errors import InputError
from schemas.run import Input, Results, Run
from schemas.scenario import Scenario
from tasks.analysis.solve import model_for
from tasks.engines.monte_carlo import Progress
from tasks.ingest.sources import Ingested, ingest_source, is_built_in, with_settings
from tasks.machine import threads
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
    sources = with_settings(model_for(scenario).sources(scenario), scenario.files)
    return _each(ingest_source, sources)


def check(scenario: Scenario, ingested: Mapping[str, Ingested | InputError]) -> Checked:
    outcomes = _each(lambda each: each.checked, ingested)
    if faults := [str(outcome) for outcome in outcomes.values() if isinstance(outcome, InputError)]:
        raise InputError("\n".join(faults))
    inputs = Inputs({name: each for name, each in outcomes.items() if isinstance(each, Input)})
    job = model_for(scenario).prepare(scenario, inputs)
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
    results = model_for(checked.scenario).compute(checked.job, Machine(threads(), progress))
    return replace(results, warnings=[*checked.warnings, *results.warnings])


def land(checked: Checked, results: Results, start: Start, warehouse: Path) -> landing.Landed:
    seconds = time.perf_counter() - start.clock
    scenario = results.solved or checked.scenario
    run = Run(scenario, checked.inputs, results, start.at, seconds, start.prefect_run_id)
    return landing.land(run, warehouse)


def _each(step: Callable[[T], U], items: Mapping[str, T | InputError]) -> dict[str, U | InputError]:
    outcomes: dict[str, U | InputError] = {}
    for name, item in items.items():
        try:
            outcomes[name] = item if isinstance(item, InputError) else step(item)
        except InputError as error:
            outcomes[name] = error
    return outcomes
