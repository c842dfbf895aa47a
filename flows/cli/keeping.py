"""The commands that decide which runs count and which are kept: `label`, `delete` and `prune`."""

import sys
from collections import Counter
from collections.abc import Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import Annotated, Any

from cyclopts import Parameter, validators

from flows.cli import terminal
from flows.cli.listing import print_runs
from flows.cli.options import RUN, Warehouse
from flows.cli.reading import opened
from schemas.errors import InputError
from warehouse import labels, layout, member_rows, queries, references, removal
from warehouse.log import Action
from warehouse.queries import RunFilter

Listed = list[dict[str, Any]]
_WHOLE = validators.Number(gte=0)

Yes = Annotated[bool, Parameter(help="Do not ask first.")]
MemberRows = Annotated[bool, Parameter(help="Only drop the member rows, and keep the results.")]
Labelled = Annotated[bool, Parameter(help="With --member-rows, also those of labelled runs.")]


def label(
    run: Annotated[str, Parameter(help=f"{RUN} A grid gives its newest points.")],
    label: Annotated[str, Parameter(help="Such as signed-2025.")],
    /,
    *,
    move: Annotated[bool, Parameter(help="Take it from the scenario's run that has it.")] = False,
    remove: Annotated[bool, Parameter(help="Remove the label instead.")] = False,
    warehouse: Warehouse = None,
) -> None:
    """Set or remove a label, and print what changed."""
    root = layout.locate(warehouse)
    if move and remove:
        raise InputError("--move and --remove exclude each other; give one")
    if remove:
        entries = labels.remove(root, run, label)
    else:
        chosen = _named(root, [run])
        _refuse_taken_names(root, run, chosen, label)
        grid = _grid_named(run, chosen)
        entries = labels.put(root, _scenarios(chosen), label, grid=grid, move=move)
        for overrides in {" ".join(each["overrides"] or ()) for each in chosen} - {""}:
            terminal.warn(f"this run was started with overrides: {overrides}")
    for each in entries:
        state = "is" if each.action is Action.LABEL else "is no longer"
        terminal.say(f"{each.scenario}@{label} {state} run {each.run_id}")
    if not entries:
        terminal.say(f"{run} already has the label {label}.")


def _grid_named(reference: str, chosen: Listed) -> str | None:
    """The grid that a reference names, or None if it names a single run."""
    for name in (reference, reference.rpartition("@")[0]):
        grid = name.removesuffix("/")
        if grid and all(each["scenario"].startswith(f"{grid}/") for each in chosen):
            return grid
    return None


def _refuse_taken_names(root: Path, reference: str, chosen: Listed, label: str) -> None:
    """Refuse a label if NAME@LABEL is a scenario's or a grid's own name, which would hide it."""
    owners = [_grid_named(reference, chosen), *(each["scenario"] for each in chosen)]
    with queries.opened_on(root) as connection:
        held = [name for (name,) in queries.fetch(connection, "SELECT scenario FROM runs").rows]
    for name in (f"{owner}@{label}" for owner in owners if owner):
        if any(f"{scenario}/".startswith(f"{name}/") for scenario in held):
            raise InputError(f"{name} is the name of a scenario; choose another label")


def delete(
    runs: Annotated[
        list[str], Parameter(name="RUN", help=f"{RUN} A grid gives its newest points.")
    ],
    /,
    *,
    member_rows: MemberRows = False,
    labelled: Labelled = False,
    yes: Yes = False,
    warehouse: Warehouse = None,
) -> int:
    """Delete the named runs or their member rows, and return the exit status."""
    root = layout.locate(warehouse)
    _require_sense(only_rows=member_rows, labelled=labelled)
    chosen = _named(root, runs)
    chosen = _with_member_rows(root, chosen) if member_rows else chosen
    if not labelled and (first := next((each for each in chosen if each["labels"]), None)):
        advice = "give --labelled too" if member_rows else "first use `pensionflow label --remove`"
        raise InputError(
            f"run {first['run_id']} is {first['scenario']}@{first['labels'][0]}, so nothing is "
            f"removed; {advice}"
        )
    return _remove(root, chosen, only_rows=member_rows, labelled=labelled, yes=yes)


def prune(
    *,
    older_than: Annotated[
        int | None, Parameter(help="Only runs older than this many days.", validator=_WHOLE)
    ] = None,
    keep: Annotated[
        int | None, Parameter(help="Spare each scenario's newest N runs.", validator=_WHOLE)
    ] = None,
    scenario: Annotated[str | None, Parameter(help="Only this scenario or grid.")] = None,
    member_rows: MemberRows = False,
    labelled: Labelled = False,
    yes: Yes = False,
    warehouse: Warehouse = None,
) -> int:
    """Delete old runs or their member rows, and return the exit status."""
    if older_than is None and keep is None:
        raise InputError("prune needs --older-than DAYS, --keep N or both")
    root = layout.locate(warehouse)
    _require_sense(only_rows=member_rows, labelled=labelled)
    with opened(root) as connection:
        listed = queries.runs(connection, RunFilter(scenario=scenario)).records()
    now, newer, old = datetime.now(UTC).replace(tzinfo=None), Counter[str](), []
    for run in listed:
        is_aged = older_than is None or (now - run["started_at"]).days >= older_than
        if is_aged and newer[run["scenario"]] >= (keep or 0):
            old.append(run)
        newer[run["scenario"]] += 1
    old = _with_member_rows(root, old) if member_rows else old
    chosen = [run for run in old if labelled or not run["labels"]]
    if spared := len(old) - len(chosen):
        terminal.inform(f"Sparing {terminal.counted(spared, 'labelled run')}.")
    return _remove(root, chosen, only_rows=member_rows, labelled=labelled, yes=yes)


def _require_sense(*, only_rows: bool, labelled: bool) -> None:
    if labelled and not only_rows:
        raise InputError("--labelled needs --member-rows; a labelled run is never deleted")


def _named(root: Path, names: Sequence[str]) -> Listed:
    """The runs that these references name, in order, as `queries.runs` lists them."""
    chosen = references.choose(root, names)
    for warning in chosen.warnings:
        terminal.warn(warning)
    with opened(root) as connection:
        listed = {run["run_id"]: run for run in queries.runs(connection).records()}
    if gone := [run_id for run_id in chosen.run_ids if run_id not in listed]:
        raise InputError(f"run {gone[0]} has just been deleted; nothing is changed")
    return [listed[run_id] for run_id in chosen.run_ids]


def _with_member_rows(root: Path, listed: Listed) -> Listed:
    """Those of these runs that still hold member rows."""
    return [run for run in listed if member_rows.files_of(root / layout.RUNS / run["run_id"])]


def _scenarios(listed: Listed) -> dict[str, str]:
    """Each run's scenario by its id."""
    return {run["run_id"]: run["scenario"] for run in listed}


def _remove(root: Path, chosen: Listed, *, only_rows: bool, labelled: bool, yes: bool) -> int:
    """List some runs, ask, and delete them or their member rows. Returns the exit status."""
    if not chosen:
        terminal.say("No member rows to drop." if only_rows else "No run to delete.")
        return 0
    print_runs(chosen)
    count = terminal.counted(len(chosen), "run")
    question = f"Drop the member rows of {count}" if only_rows else f"Delete {count}"
    if not (yes or _agreed(f"{question} for good?")):
        terminal.inform("Nothing is removed.")
        return 1
    if only_rows:
        outcome = removal.drop_member_rows(root, _scenarios(chosen), labelled=labelled)
    else:
        outcome = removal.delete(root, _scenarios(chosen))
    for run_id in outcome.spared:
        terminal.warn(f"run {run_id} has just been labelled, and is spared")
    done = "Dropped the member rows of" if only_rows else "Deleted"
    terminal.say(f"{done} {terminal.counted(len(outcome.done), 'run')}; see the view run_log.")
    return 0


def _agreed(question: str) -> bool:
    """Whether the user answers yes. Raises InputError if there is no terminal to ask at."""
    if not (sys.stdin and sys.stdin.isatty()):
        raise InputError("nothing is removed, since there is no terminal to ask at; give --yes")
    terminal.errors.print(f"{question} [y/N] ", end="", markup=False)
    return sys.stdin.readline().strip().lower() in ("y", "yes")
