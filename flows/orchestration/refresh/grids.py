"""Grids in a refresh, which reruns only the points that changed and keeps the others' runs."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from schemas.scenarios.base import Scenario
from warehouse import history
from warehouse.history import LastRun

# Why each scenario must run, by its name. One that is up to date has no reason.
Reasons = Mapping[str, Sequence[str]]


def kept_runs(
    scenarios: Sequence[Scenario], why: Reasons, last: Mapping[str, LastRun]
) -> dict[str, list[str]]:
    """For each grid, the last runs of its points that are up to date."""
    kept: dict[str, list[str]] = {}
    for scenario in scenarios:
        if (point := scenario.written.point) and not why[scenario.name]:
            kept.setdefault(point.grid, []).append(last[scenario.name].run_id)
    return kept


def reasons_of_grids(
    scenarios: Sequence[Scenario], why: Reasons, last: Mapping[str, LastRun], warehouse: Path
) -> dict[str, list[str]]:
    """A reason to run one point of each grid that has only lost points, or regained some.

    Only a new run can tell the warehouse which points the grid has now.
    """
    points = {each.name: point.grid for each in scenarios if (point := each.written.point)}
    due = {grid for name, grid in points.items() if why[name]}
    idle = {grid: ids for grid, ids in kept_runs(scenarios, why, last).items() if grid not in due}
    landed = history.grids(warehouse) if idle else {}
    changed = [grid for grid, run_ids in idle.items() if set(run_ids) != landed.get(grid)]
    firsts = {grid: name for name, grid in reversed(points.items())}
    return {firsts[grid]: ["Its grid has other points than in its last run."] for grid in changed}


def keeping(scenario: Scenario, kept: Mapping[str, list[str]]) -> Scenario:
    """The scenario, which if it is a grid's point names the runs that stand for the others."""
    if not (point := scenario.written.point):
        return scenario
    point = replace(point, kept=kept.get(point.grid, ()))
    return scenario.with_written(replace(scenario.written, point=point))
