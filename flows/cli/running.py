"""The `run` and `check` commands."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from flows.cli import terminal
from flows.cli.options import Direct, Overrides, Scenarios, Warehouse
from flows.cli.reporter import Reporter
from flows.orchestration import batch, dask_cluster, prefect_session
from schemas.errors import InputError
from schemas.scenarios.base import Scenario
from tasks import steps
from tasks.ingest.reading import is_reading
from warehouse import layout


def run(
    scenarios: Scenarios,
    /,
    *,
    overrides: Overrides = (),
    direct: Direct = False,
    cluster: Annotated[
        str | None, Parameter(help="Compute on Dask: a scheduler's address, or `local`.")
    ] = None,
    warehouse: Warehouse = None,
) -> int:
    """Run scenarios, print each one's headline figures and notes, and return the exit status."""
    root = layout.locate(warehouse)
    return run_batch(scenarios, list(overrides), root, Reporter(), direct=direct, cluster=cluster)


def run_batch(
    references: list[str],
    overrides: list[str],
    warehouse: Path,
    reporter: Reporter,
    *,
    direct: bool,
    cluster: str | None = None,
) -> int:
    """Run scenarios, directly or as a Prefect flow, and return the exit status."""
    layout.require_usable(warehouse)
    if cluster is not None:
        dask_cluster.require(cluster)
    plan = batch.plan(references, overrides)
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
        runs = terminal.counted(reporter.landed, "run")
        terminal.say(f"Landed {runs} in {warehouse / layout.VIEWS_FILE}")
    if reporter.errors:
        terminal.fail(f"{len(reporter.errors)} of {len(plan)} failed, and landed nothing")
    return reporter.status


def check(
    scenarios: Scenarios,
    /,
    *,
    overrides: Overrides = (),
    notes: Annotated[bool, Parameter(help="Also list the assumptions and limits.")] = False,
) -> int:
    """Read and check scenarios and their inputs, print their notes, and return the exit status."""
    reporter = Reporter()
    for item in batch.plan(scenarios, overrides):
        if isinstance(item, batch.Failure):
            reporter.failed(item.name, item.error)
            continue
        try:
            checked = steps.check(item, steps.ingest(item))
        except InputError as error:
            reporter.failed(item.name, error)
            continue
        terminal.say(f"{item.name}: ok")
        if notes:
            terminal.print_notes(checked.notes)
        else:
            reporter.print_reading(item.name, checked.notes)
            others = [note for note in checked.notes if not is_reading(note)]
            reporter.print_notes(item.name, others, "`pensionflow check --notes`")
    return reporter.status
