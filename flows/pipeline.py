"""The Prefect flow. `run_scenarios` and its parameters are public."""

from collections.abc import Callable
from contextvars import ContextVar
from typing import Any

from prefect import flow, get_run_logger, task
from prefect.cache_policies import NO_CACHE
from prefect.runtime import flow_run
from prefect.utilities.annotations import quote

from flows import batch
from warehouse import layout
from warehouse.landing import Landed

__all__ = ["run_scenarios"]

# A flow's parameters are sent to the server, so the terminal listens in by this side door.
observer: ContextVar[batch.Observer | None] = ContextVar("observer", default=None)


class ScenariosFailedError(Exception):
    """Fails the flow run, once every other scenario has landed."""


@task(cache_policy=NO_CACHE, persist_result=False)
def _step(step: Callable[..., Any], arguments: tuple[object, ...]) -> quote:
    return quote(step(*arguments))


def _call_as_task(step: Callable[..., Any], name: str, *arguments: object) -> Any:
    # Prefect reads braces in a run's name as a template.
    title = f"{step.__name__} {name}".replace("{", "{{").replace("}", "}}")
    named: Callable[..., quote] = _step.with_options(name=step.__name__, task_run_name=title)
    return named(step, quote(arguments)).unquote()


@flow(name="pensionflow", persist_result=False)
def run_scenarios(
    scenarios: list[str], overrides: list[str] | None = None, warehouse: str | None = None
) -> dict[str, str]:
    """Run scenarios and land them. Returns each run's id by its scenario's name.

    Args:
        scenarios: Files, folders or names of shipped scenarios.
        overrides: KEY=VALUE texts, as `--set` takes them.
        warehouse: Its folder; by default PENSIONFLOW_WAREHOUSE, else ./pensionflow-data.
    """
    logger = get_run_logger()
    runner = batch.Runner(
        layout.locate(warehouse),
        observer.get() or batch.Observer(),
        _call_as_task,
        flow_run.get_id(),
    )
    run_ids, failures = {}, []
    for name, outcome in runner.run(batch.plan(scenarios, overrides or [])):
        if isinstance(outcome, Landed):
            run_ids[name] = outcome.run_id
            logger.info("%s landed as %s", name, outcome.run_id)
            for warning in outcome.warnings:
                logger.warning("%s: %s", name, warning)
        else:
            failures.append(f"{name}: {outcome}")
    if failures:
        raise ScenariosFailedError("\n".join(failures))
    return run_ids
