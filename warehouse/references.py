"""The runs that a command's arguments name: run ids, scenarios, grids and labels."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from warehouse import queries, views
from warehouse.queries import Connection


class Named(NamedTuple):
    """A run, and the name by which it was asked for or has in its grid."""

    name: str
    run_id: str


class Chosen(NamedTuple):
    """The runs that some references name, in order, and what to tell the user of that choice."""

    runs: list[Named]
    warnings: list[str]

    @property
    def run_ids(self) -> list[str]:
        """The ids of the runs, each once."""
        return list(dict.fromkeys(run.run_id for run in self.runs))


def choose(root: Path, references: Sequence[str]) -> Chosen:
    """The runs of these references, in which a grid stands for the points of its newest run.

    Where a scenario and a grid share a name, `NAME` is the scenario and `NAME/` the grid.
    `NAME@LABEL` is the run of that scenario, or the points of that grid, that have the label.
    """
    chosen = Chosen([], [])
    with queries.opened_on(root) as connection:
        for reference in references:
            each = _choose_one(root, connection, reference)
            chosen.runs.extend(each.runs)
            chosen.warnings.extend(each.warnings)
    return chosen


def _choose_one(root: Path, connection: Connection, reference: str) -> Chosen:
    """The runs of one reference."""
    grid = reference.removesuffix("/")
    query = """SELECT scenario, run_id FROM runs WHERE scenario = $1 OR starts_with(scenario, $2)
        ORDER BY started_at, run_id"""
    landed = [Named(*row) for row in queries.fetch(connection, query, [reference, f"{grid}/"]).rows]
    if landed and all(run.name != reference for run in landed):
        return _of_grid(root, grid, landed)
    if not landed and (marked := queries.labelled(connection, reference)):
        return Chosen([Named(*each) for each in marked.items()], [])
    warnings = []
    if landed and queries.labelled(connection, reference):
        warnings.append(f"{reference} is taken as the scenario of that name, and not as a label.")
    if landed and landed[-1].name != reference:
        warnings.append(f"{reference} was run as a grid since; write {reference}/ for that grid.")
    return Chosen([Named(reference, queries.find_run(connection, reference)["run_id"])], warnings)


def _of_grid(root: Path, grid: str, landed: Sequence[Named]) -> Chosen:
    """The points of a grid's newest run, among all that have `landed` under its name."""
    query = "SELECT scenario, run_id, size FROM grid_runs WHERE grid = ? ORDER BY position"
    with views.connect(root, [run.run_id for run in landed]) as connection:
        rows = queries.fetch(connection, query, [grid]).rows
    if not rows:
        # Scenarios whose own names have a slash, such as client/plan, are chosen like a folder.
        return Chosen([Named(*each) for each in dict(landed).items()], [])
    points, size = [Named(name, run_id) for name, run_id, _ in rows], rows[0][2]
    warnings = []
    if size and len(points) < size:
        warnings.append(f"Only {len(points)} of the {size} points of {grid}'s newest run landed.")
    if size is None and (others := len(dict(landed)) - len(points)):
        warnings.append(
            f"{grid} dates from a release that recorded no grids, so its newest run is inferred. "
            f"Points taken: {len(points)}. Points left out as earlier: {others}."
        )
    return Chosen(points, warnings)
