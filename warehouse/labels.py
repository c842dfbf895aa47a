"""Set and remove labels, such as `signed-2025`. A label names one run of a scenario."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from schemas.errors import InputError
from warehouse import layout, log, staging
from warehouse.log import Action, Entry

_LONGEST = 100


def put(
    root: Path, runs: Mapping[str, str], label: str, *, grid: str | None = None, move: bool = False
) -> list[Entry]:
    """Label these runs, given as scenarios by run id, all or none. Returns what was logged.

    Another run of their scenarios or of their `grid` that has the label loses it if `move` is
    set. Otherwise that is refused, since SCENARIO@LABEL would come to mean other figures.
    """
    _require_well_formed(label)
    # Under this lock no run is deleted, so none can go between being found and being labelled.
    with staging.lock(root, "log"):
        if gone := sorted(set(runs) - layout.run_ids(root)):
            raise InputError(f"run {gone[0]} is no longer in the warehouse; nothing is labelled")
        held = [each for each in log.labels(log.read(root)) if each.label == label]
        rivals = [
            each
            for each in held
            if each.run_id not in runs
            and (each.scenario in runs.values() or (grid and each.scenario.startswith(f"{grid}/")))
        ]
        if rivals and not move:
            first = rivals[0]
            raise InputError(
                f"{first.scenario}@{label} is already run {first.run_id}, set by {first.done_by} "
                f"at {first.done_at} UTC; choose another label, or give --move"
            )
        already = {each.run_id for each in held}
        entries = _unlabelling(rivals) + [
            Entry(action=Action.LABEL, run_id=run_id, scenario=scenario, label=label)
            for run_id, scenario in runs.items()
            if run_id not in already
        ]
        log.append(root, entries)
    return entries


def remove(root: Path, reference: str, label: str) -> list[Entry]:
    """Take a label from a run, a scenario or a grid. Returns what was logged.

    It goes by the log alone, so that the label of a run that is lost can be removed too.
    """
    layout.require(root)
    names = (reference, reference.removesuffix(f"@{label}"))
    with staging.lock(root, "log"):
        held = [each for each in log.labels(log.read(root)) if each.label == label]
        grids = tuple(f"{name.removesuffix('/')}/" for name in names)
        found = [each for each in held if each.run_id in names or each.scenario in names]
        found = found or [each for each in held if each.scenario.startswith(grids)]
        if not found:
            raise InputError(f"{reference} has no label {label!r}; `pensionflow runs` lists labels")
        entries = _unlabelling(found)
        log.append(root, entries)
    return entries


def _unlabelling(held: Sequence[Entry]) -> list[Entry]:
    """The entries that take these labels away."""
    return [
        Entry(action=Action.UNLABEL, run_id=each.run_id, scenario=each.scenario, label=each.label)
        for each in held
    ]


def _require_well_formed(label: str) -> None:
    """Refuse a label that could not be told apart in SCENARIO@LABEL, or from its like."""
    is_plain = label.isprintable() and label == label.strip() and set(label).isdisjoint("@/")
    if not (is_plain and 0 < len(label) <= _LONGEST):
        raise InputError(
            f"LABEL: found {label!r}; write up to {_LONGEST} characters, such as signed-2025, "
            "with no @ or /, and no space at either end"
        )
