"""The Prefect flow that runs scenarios. `run_scenarios` and its parameters are public."""

import logging
from collections.abc import Callable, Sequence
from contextvars import ContextVar
from pathlib import Path
from typing import Any

from prefect import flow, get_run_logger, task
from prefect.cache_policies import NO_CACHE
from prefect.runtime import flow_run
from prefect.utilities.annotations import quote

from flows.orchestration import artifacts, batch, dask_cluster, without_cells
from schemas.errors import InputError
from schemas.scenarios.base import Scenario
from warehouse import layout
from warehouse.landing import Landed

__all__ = ["run_scenarios"]

# A flow's parameters are sent to the server, so the terminal's observer is passed here instead.
observer: ContextVar[batch.Observer | None] = ContextVar("observer", default=None)

# Hundreds of tasks keep Prefect's SQLite so busy that the UI cannot submit a run.
_MOST_WITH_FOUR_TASKS = 25


class ScenariosFailedError(Exception):
    """Raised when some scenarios failed, once all the others have landed."""


class _StepFailedError(InputError):
    """A step's error without cells, as Prefect records it. It carries the `original` past."""

    original: Exception


def _without_traceback(record: logging.LogRecord) -> bool:
    """A log filter that drops the traceback of bad input, whose message says it all."""
    if record.exc_info and isinstance(record.exc_info[1], InputError | ScenariosFailedError):
        record.exc_info = None
    return True


for _name in ("prefect.task_runs", "prefect.flow_runs"):
    logging.getLogger(_name).addFilter(_without_traceback)


@task(cache_policy=NO_CACHE, persist_result=False)
def _step(step: Callable[..., Any], arguments: tuple[object, ...]) -> quote:
    """The Prefect task of any step. `quote` keeps Prefect from searching its large arguments."""
    try:
        return quote(step(*arguments))
    except Exception as error:
        failed = _StepFailedError(without_cells.message(error))
        failed.original = error
    raise failed


def call_as_task(step: Callable[..., Any], name: str, *arguments: object) -> Any:
    """Call a step as a Prefect task, named after the step and its scenario."""
    # Prefect reads braces in a run's name as a template.
    title = f"{step.__name__} {name}".replace("{", "{{").replace("}", "}}")
    named: Callable[..., quote] = _step.with_options(name=step.__name__, task_run_name=title)
    try:
        return named(step, quote(arguments)).unquote()
    except _StepFailedError as failed:
        error = failed.original
    raise error


def _compute_as_task(step: Callable[..., Any], name: str, *arguments: object) -> Any:
    """Call the compute step as a Prefect task, and the other steps directly."""
    call = call_as_task if step.__name__ == "compute" else batch.call_directly
    return call(step, name, *arguments)


def run_plan(
    plan: Sequence[Scenario | batch.Failure], warehouse: Path, cluster: str | None = None
) -> list[batch.Outcome]:
    """Run a batch within a flow, and put its outcomes in the flow's log and artifacts."""
    call = call_as_task if len(plan) <= _MOST_WITH_FOUR_TASKS else _compute_as_task
    listener = observer.get() or batch.Observer()
    with dask_cluster.workers(cluster, len(plan)) as workers:
        outcomes = batch.Runner(warehouse, listener, call, flow_run.get_id(), workers).run(plan)
    logger = get_run_logger()
    for name, outcome in outcomes:
        if isinstance(outcome, Landed):
            logger.info("%s landed as %s", name, outcome.run_id)
            for note in outcome.notes:
                level = (
                    logging.INFO if note.kind and not note.kind.needs_action else logging.WARNING
                )
                text = note.without_cells().text
                logger.log(level, "%s: %s: %s", name, note.kind or "warning", text)
        else:
            logger.error("%s: %s", name, without_cells.with_traceback(outcome))
    with artifacts.sending("The runs' pages", listener):
        artifacts.publish(outcomes, warehouse)
    return outcomes


def failures(outcomes: Sequence[batch.Outcome]) -> str:
    """The errors of a batch without cells, each after its scenario's name; empty if all landed."""
    errors = ((name, each) for name, each in outcomes if isinstance(each, Exception))
    return "\n".join(f"{name}: {without_cells.message(error)}" for name, error in errors)


@flow(name="pensionflow", persist_result=False)
def run_scenarios(
    scenarios: list[str],
    overrides: list[str] | None = None,
    warehouse: str | None = None,
    cluster: str | None = None,
) -> dict[str, str]:
    """Run scenarios and land them. Returns each run's id by its scenario's name.

    Args:
        scenarios: Files, folders or names of shipped scenarios.
        overrides: KEY=VALUE texts, as `--set` takes them.
        warehouse: Its folder; by default PENSIONFLOW_WAREHOUSE, else ./pensionflow-data.
        cluster: Compute on Dask: a scheduler's address, or `local`.
    """
    outcomes = run_plan(batch.plan(scenarios, overrides or []), layout.locate(warehouse), cluster)
    if failed := failures(outcomes):
        error = ScenariosFailedError(failed)
        # Python prints an exception's notes, and Prefect does not record them.
        for name, each in outcomes:
            if isinstance(each, Exception) and without_cells.message(each) != str(each):
                error.add_note(f"{name}: {each}")
        raise error
    return {name: each.run_id for name, each in outcomes if isinstance(each, Landed)}
