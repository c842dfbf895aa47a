"""The four steps of a run, as plain functions: ingest, check, compute, land."""

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import TypeVar

from schemas.errors import InputError
from schemas.notes import Kind, Note, note
from schemas.run import Input, Results, Run
from schemas.scenarios.base import Scenario
from tasks.analysis.sensitivities import prepare as sensitivities
from tasks.analysis.sensitivities.results import share_of, with_sensitivities
from tasks.analysis.solve import job_for, model_for
from tasks.engines.monte_carlo import Progress
from tasks.ingest.reading import currency_clashes
from tasks.ingest.sound_rows import further_faults
from tasks.ingest.sources import Ingested, ingest_source, is_built_in, with_settings
from tasks.models.base import Inputs
from tasks.models.currency import currency_notes, in_currency
from tasks.models.execution import Execution, threads
from warehouse import landing

T = TypeVar("T")
U = TypeVar("U")


@dataclass(frozen=True)
class Checked:
    """A scenario that is ready to compute: its checked inputs, and what its model prepared."""

    scenario: Scenario
    inputs: Mapping[str, Input]
    notes: list[Note]
    job: object
    shifted: Sequence[sensitivities.Sensitivity] = ()


@dataclass(frozen=True)
class Start:
    """When a run started, by the calendar and by `time.perf_counter`, and in which flow run.

    `by` says who or what started it, if not simply the account that runs this process.
    """

    at: datetime
    clock: float
    prefect_run_id: str | None
    by: str | None = None


def ingest(scenario: Scenario) -> dict[str, Ingested | InputError]:
    """Read each input file. Errors are returned, not raised, so that `check` reports them all."""
    sources = with_settings(model_for(scenario).sources(scenario), scenario.files)
    return _each(ingest_source, sources)


def check(scenario: Scenario, ingested: Mapping[str, Ingested | InputError]) -> Checked:
    """Validate the input tables, and let the model prepare its engine's arguments from them."""
    outcomes = _each(lambda each: each.checked, ingested)
    if faults := [outcome for outcome in outcomes.values() if isinstance(outcome, InputError)]:
        others = further_faults(outcomes, lambda sound: job_for(scenario, Inputs(sound)))
        raise InputError.joined([*faults, *map(InputError, others)])
    inputs = Inputs({name: each for name, each in outcomes.items() if isinstance(each, Input)})
    job, job_notes = job_for(scenario, inputs)
    shifted, shift_notes, further = sensitivities.prepare(scenario, inputs)
    inputs = Inputs({**inputs.available, **further}, {*inputs.used, *further})
    kept = {
        name: each
        for name, each in inputs.available.items()
        if name in inputs.used or not is_built_in(each)
    }
    notes = [
        note(
            Kind.ASSUMPTION,
            "assumed",
            f"assumed.{topic}",
            "Assumed ({topic}): {text}",
            topic=topic,
            text=text,
        )
        for topic, text in scenario.assumed.items()
    ]
    not_needed = note(Kind.UNUSED, "input_not_needed", None, "not needed for these years.")
    for name, each in kept.items():
        of_input = each.notes if name in inputs.used else [not_needed]
        notes += [remark.in_input(name) for remark in of_input]
    notes += currency_clashes(kept, scenario.currency)
    notes += currency_notes(model_for(scenario).metrics, scenario)
    notes = [*scenario.written.notes, *notes, *job_notes, *dict.fromkeys(shift_notes)]
    return Checked(scenario, kept, notes, job, shifted)


def compute(checked: Checked, progress: Progress) -> Results:
    """Run the model's engine, and again for each shift. The results carry every note so far."""
    own = Execution(threads(), share_of(progress, 0, checked.shifted))
    results = in_currency(model_for(checked.scenario).compute(checked.job, own), checked.scenario)
    results = with_sensitivities(results, checked.shifted, Execution(threads(), progress))
    return replace(results, notes=list(dict.fromkeys([*checked.notes, *results.notes])))


def land(checked: Checked, results: Results, start: Start, warehouse: Path) -> landing.Landed:
    """Write the run to the warehouse, whole or not at all."""
    seconds = time.perf_counter() - start.clock
    scenario = (results.solved or checked.scenario).with_written(checked.scenario.written)
    run = Run(scenario, checked.inputs, results, start.at, seconds, start.prefect_run_id, start.by)
    return landing.land(run, warehouse)


def _each(step: Callable[[T], U], items: Mapping[str, T | InputError]) -> dict[str, U | InputError]:
    """Apply a step to each input, keeping an error in place of the input that has one."""
    outcomes: dict[str, U | InputError] = {}
    for name, item in items.items():
        try:
            outcomes[name] = item if isinstance(item, InputError) else step(item)
        except InputError as error:
            outcomes[name] = error
    return outcomes
