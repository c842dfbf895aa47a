"""A landed run as Python sees it, and the ways in which a caller names runs and years."""

import operator
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import SupportsIndex

import polars as pl

from pensionflow._querying import as_frame
from pensionflow._warnings import warn
from schemas.errors import InputError
from warehouse import extracts, layout, queries, references, stored_run
from warehouse.references import Named

# These columns are the same in every row of one run.
_IDENTITY = ("run_id", "scenario", "model")


@dataclass(frozen=True, kw_only=True)
class Run:
    """A run in a warehouse, as `run`, `run_all` and `load` return it.

    Its tables are its rows in the warehouse's views, without `run_id`, `scenario` and `model`.
    Each is read when it is first used.

    Attributes:
        run_id: The id by which commands and queries know the run.
        scenario: The name of its scenario.
        warehouse: The folder in which it landed.
    """

    run_id: str
    scenario: str
    warehouse: Path = field(repr=False)

    @cached_property
    def results(self) -> pl.DataFrame:
        """Every figure: metric, segment, year, statistic, value, std_error and unit."""
        return self._read(["results"])["results"]

    @cached_property
    def headlines(self) -> pl.DataFrame:
        """The few figures that sum the run up, with the columns of `results`."""
        return self._read(["headlines"])["headlines"].sort("position").drop("position")

    @cached_property
    def notes(self) -> pl.DataFrame:
        """What to know before using the figures: kind, code, subject, text and arguments."""
        return self._read(["run_notes"])["run_notes"].sort("position").drop("position")

    @cached_property
    def details(self) -> Mapping[str, pl.DataFrame]:
        """The run's further tables by the name of their view, such as its rows by member."""
        [stored] = stored_run.read(self.warehouse, self.run_id)
        return self._read([name for name in stored.tables if name not in layout.COMMON_TABLES])

    def _read(self, names: Sequence[str]) -> dict[str, pl.DataFrame]:
        """This run's rows in each of these views. A name that is no view is left out."""
        with queries.opened(self.warehouse, [self.run_id]) as connection:
            views = extracts.view_names(connection)
            return {
                name: as_frame(connection.view(name)).drop(_IDENTITY, strict=False)
                for name in names
                if name in views
            }


def load(run: str, *, warehouse: str | Path | None = None) -> Run:
    """A run that has landed before, from Python or from the command.

    Args:
        run: A run id, a scenario's name for its newest run, or SCENARIO@LABEL.
        warehouse: Its folder; by default PENSIONFLOW_WAREHOUSE, else ./pensionflow-data.

    Raises:
        InputError: If the warehouse has no such run.
    """
    root = warehouse_of([run], warehouse)
    [stored] = stored_run.read(root, reference(run))
    return Run(run_id=stored.run_id, scenario=stored.name, warehouse=root)


def reference(run: Run | str) -> str:
    """The text by which a command would name this run."""
    if not isinstance(run, Run | str):
        raise InputError(
            f"found a {type(run).__name__} in place of a run; give each run as an argument of "
            "its own: a Run, a run id or a scenario's name"
        )
    return run.run_id if isinstance(run, Run) else run


def whole_year(name: str, year: SupportsIndex) -> int:
    """The argument of this name as Python's own integer, which NumPy's is not."""
    try:
        return operator.index(year)
    except TypeError:
        raise InputError(f"{name}: found {year!r}; write a whole number") from None


def warehouse_of(runs: Sequence[Run | str], stated: str | Path | None) -> Path:
    """The one warehouse of these runs: that of any `Run`, or else the stated or usual one."""
    roots = {run.warehouse for run in runs if isinstance(run, Run)}
    if stated is not None or not roots:
        roots.add(layout.locate(stated))
    if len(roots) > 1:
        listed = " and ".join(sorted(map(str, roots)))
        raise InputError(f"the runs are in several warehouses, {listed}; land them in one")
    return roots.pop()


def chosen(runs: Sequence[Run | str], root: Path) -> list[Named]:
    """The runs that a caller means, where a grid's name stands for its newest points.

    Each has the name that the caller knows it by, or its id where two would share one.
    """
    found = references.choose(root, [reference(run) for run in runs])
    warn(found.warnings)
    names = {run.run_id: run.scenario for run in runs if isinstance(run, Run)}
    wanted = [names.get(run.name, run.name) for run in found.runs]
    return [
        Named(name if wanted.count(name) == 1 else run.run_id, run.run_id)
        for name, run in zip(wanted, found.runs, strict=True)
    ]
