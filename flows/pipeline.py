"""The Prefect flow. `run_scenarios` and its parameters are public."""

import logging
from collections.abc import Callable, Sequence
from contextvars import ContextVar
from pathlib import Path
from typing import Any

from prefect import flow, get_run_logger, task
from prefect.cache_policies import NO_CACHE
from prefect.runtime import flow_run
from prefect.utilities.annotations import quote

from flows.orchestration import artifacts, batch, dask_cluster
from schemas.errors import InputError
from schemas.scenarios.base import Scenario
from warehouse import layout
from warehouse.landing import Landed

__all__ = ["run_scenarios"]

# A flow's parameters are sent to the server, so the terminal listens in by this side door.
observer: ContextVar[batch.Observer | None] = ContextVar("observer", default=None)

# Hundreds of tasks keep Prefect's SQLite so busy that the UI cannot submit a run.
_MOST_WITH_FOUR_TASKS = 25


class ScenariosFailedError(Exception):
    """Fails the flow run, once every other scenario has landed."""


def _without_traceback(record: logging.LogRecord) -> bool:
    """Bad input is told to its author in words, in the UI's log as at a terminal."""
    if record.exc_info and isinstance(record.exc_info[1], InputError | ScenariosFailedError):
        record.exc_info = None
    return True


for _name in ("prefect.task_runs", "prefect.flow_runs"):
    logging.getLogger(_name).addFilter(_without_traceback)


@task(cache_policy=NO_CACHE, persist_result=False)
def _step(step: Callable[..., Any], arguments: tuple[object, ...]) -> quote:
    return quote(step(*arguments))


def call_as_task(step: Callable[..., Any], name: str, *arguments: object) -> Any:
    # Prefect reads braces in a run's name as a template.
    title = f"{step.__name__} {name}".replace("{", "{{").replace("}", "}}")
    named: Callable[..., quote] = _step.with_options(name=step.__name__, task_run_name=title)
    return named(step, quote(arguments)).unquote()


def _compute_as_task(step: Callable[..., Any], name: str, *arguments: object) -> Any:
    call = call_as_task if step.__name__ == "compute" else batch.call_directly
    return call(step, name, *arguments)


def run_plan(
    plan: Sequence[Scenario | batch.Failure], warehouse: Path, cluster: str | None = None
) -> list[batch.Outcome]:
    """Within a flow: the steps as named tasks, and the outcomes in its log and artifacts."""
    call = call_as_task if len(plan) <= _MOST_WITH_FOUR_TASKS else _compute_as_task
    listener = observer.get() or batch.Observer()
    with dask_cluster.workers(cluster, len(plan)) as workers:
        outcomes = batch.Runner(warehouse, listener, call, flow_run.get_id(), workers).run(plan)
    logger = get_run_logger()
    for name, outcome in outcomes:
        if isinstance(outcome, Landed):
            logger.info("%s landed as %s", name, outcome.run_id)
            for note in outcome.notes:
                logger.warning("%s: %s", name, note.text)
        else:
            logger.error("%s: %s", name, outcome)
    try:
        artifacts.publish(outcomes, warehouse)
    except Exception as error:  # The runs have landed, and must not be reported as failed.
        warning = f"The runs' pages could not be sent to Prefect: {error}"
        logger.warning("%s", warning)
        listener.warned(warning)
    return outcomes


def failures(outcomes: Sequence[batch.Outcome]) -> str:
    return "\n".join(f"{name}: {each}" for name, each in outcomes if isinstance(each, Exception))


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
        raise ScenariosFailedError(failed)
    return {name: each.run_id for name, each in outcomes if isinstance(each, Landed)}
