"""Compute a stored run again from the warehouse's copies, with no source file."""

from collections.abc import Mapping

from schemas.errors import InputError
from schemas.run import Input, Results
from schemas.scenarios.base import Scenario
from tasks.analysis.solve import model_for
from tasks.analysis.validation import validated
from tasks.engines.monte_carlo import Progress
from tasks.ingest.sources import Source, ingest_source
from tasks.models import MODELS, model_named
from tasks.models.base import Inputs
from tasks.models.currency import in_currency
from tasks.models.execution import Execution, threads
from warehouse.stored_run import StoredRun


def scenario_of(run: StoredRun) -> Scenario:
    """A stored run's scenario, as this release reads it."""
    if run.model not in MODELS:
        raise InputError(f"run {run.run_id}: this release has no model {run.model!r}; upgrade it")
    return validated(run.resolved, f"run {run.run_id}, as this release reads it")


def sources_of(scenario: Scenario) -> Mapping[str, Source]:
    """The input files that a scenario's model reads, by name."""
    return model_named(scenario.model).sources(scenario)


class StoredInputs(dict[str, Input]):
    """A run's stored inputs by name, with today's built-in tables for any that it lacks.

    A run stores no built-in table that it did not use. `borrowed` lists those that stood in.
    """

    def __init__(self, scenario: Scenario, stored: Mapping[str, Input]) -> None:
        super().__init__(stored)
        self._sources = sources_of(scenario)
        self.borrowed: list[str] = []

    def __missing__(self, name: str) -> Input:
        source = self._sources[name]
        if not source.built_in:
            raise InputError(f"the warehouse has no copy of the input {name} ({source.path})")
        self.borrowed.append(name)
        return self.setdefault(name, ingest_source(source).checked)


def replay(scenario: Scenario, tables: StoredInputs, progress: Progress) -> Results:
    """The results of a scenario on these inputs, without landing them."""
    model = model_for(scenario)
    job = model.prepare(scenario, Inputs(tables))
    return in_currency(model.compute(job, Execution(threads(), progress)), scenario)
