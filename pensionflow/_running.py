"""Running scenarios from Python, through the same loop and the same four steps as the command."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from flows.orchestration import batch
from flows.orchestration.from_python import Plan, planned, run_as_flow
from pensionflow._runs import Run
from pensionflow._warnings import warn
from schemas.errors import InputError
from tasks.ingest.formats import frames
from warehouse import layout
from warehouse.landing import Landed

_ROW_NUMBERS = "A DataFrame's rows are numbered as in a sheet, so row 2 is its first."


def run(
    scenario: str | Path | Mapping[str, Any],
    *,
    set: Mapping[str, Any] | None = None,
    warehouse: str | Path | None = None,
    prefect: bool = False,
) -> Run:
    """Run one scenario, land it in the warehouse, and return it.

    Each of its notes of kind law, data or unused is also issued as a `RunWarning`.

    Args:
        scenario: A YAML file, the name of a shipped scenario, or a mapping with a file's keys.
        set: Values to lay over the scenario's, by dotted key, as `--set` does. None resets a key.
            Here and in a mapping, a Polars DataFrame may stand in place of any input file.
        warehouse: Its folder; by default PENSIONFLOW_WAREHOUSE, else ./pensionflow-data.
        prefect: Run the steps as tasks of a Prefect flow, on the server that the command would use.

    Raises:
        InputError: If the scenario or an input is bad, or if it gives several runs. Nothing lands.
    """
    plan = planned([scenario], set)
    if len(plan.scenarios) > 1:
        raise InputError(
            f"this gives {len(plan.scenarios)} runs, from {plan.scenarios[0].name} on; "
            "pensionflow.run_all runs a grid or a folder"
        )
    return _landed(plan, layout.locate(warehouse), prefect=prefect)[0]


def run_all(
    *scenarios: str | Path | Mapping[str, Any],
    set: Mapping[str, Any] | None = None,
    warehouse: str | Path | None = None,
    prefect: bool = False,
) -> list[Run]:
    """Run several scenarios, a folder of them or a grid, and return the runs in order.

    The arguments are those of `run`.

    Raises:
        InputError: Before anything runs, if a scenario's keys are bad. If one fails later, on its
            input files for example, the others land first.
    """
    return _landed(planned(scenarios, set), layout.locate(warehouse), prefect=prefect)


class _Listener(batch.Observer):
    """Keeps what a batch says besides its outcomes, to be issued from the caller's line."""

    def __init__(self) -> None:
        self.warnings: list[str] = []

    def warned(self, warning: str) -> None:
        self.warnings.append(warning)

    def faulted(self, name: str, error: Exception) -> None:
        self.warnings.append(f"{name}: {error!r}")


def _landed(plan: Plan, root: Path, *, prefect: bool) -> list[Run]:
    """Run a plan, warn of the notes that need action, and raise if any scenario failed."""
    layout.require_usable(root)
    listener = _Listener()
    with frames.readable(plan.frames):
        if prefect:
            outcomes = run_as_flow(plan.scenarios, root, listener)
        else:
            outcomes = batch.Runner(root, listener).run(plan.scenarios)
    landed = [(name, each) for name, each in outcomes if isinstance(each, Landed)]
    warn(listener.warnings)
    warn(
        f"{name}: {note.kind}: {note.text}"
        for name, each in landed
        for note in each.notes
        if note.kind and note.kind.needs_action
    )
    if len(landed) < len(outcomes):
        raise _error_of(outcomes, plan)
    return [Run(run_id=each.run_id, scenario=name, warehouse=root) for name, each in landed]


def _error_of(outcomes: Sequence[batch.Outcome], plan: Plan) -> Exception:
    """The one error to raise for a batch. A failing disk or a bug comes before bad input."""
    failed = [(name, each) for name, each in outcomes if isinstance(each, Exception)]
    lines = [f"{name}: {each}" if len(outcomes) > 1 else str(each) for name, each in failed]
    others = (each for _, each in failed if not isinstance(each, InputError))
    error = next(others, InputError("\n".join(lines)))
    if any(name in str(error) for name in plan.frames):
        error.add_note(_ROW_NUMBERS)
    if len(outcomes) > 1:
        error.add_note(f"{len(outcomes) - len(failed)} of the {len(outcomes)} runs landed.")
    return error
