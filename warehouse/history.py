"""Each scenario's newest run and its baseline, and how the figures of two runs differ."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import polars as pl

from schemas.noise import Noise, error_of_difference
from schemas.notes import Note
from warehouse import layout, queries
from warehouse.comparison import obstacles_among
from warehouse.definitions import notes_of, stored_metrics
from warehouse.stored_run import InputFile

_NOISE = pl.struct("std_error", "batch_errors")


class LastRun(NamedTuple):
    """A scenario's earlier run: its id, resolved scenario, input files, notes and labels."""

    run_id: str
    resolved: dict[str, Any]
    inputs: dict[str, InputFile]
    notes: list[Note]
    labels: Sequence[str] = ()
    overrides: Sequence[str] = ()


class Change(NamedTuple):
    """A figure of a later run beside that of an earlier one.

    `forecast` is the earlier run's mean of a figure that is now known. `std_error` is that of
    the change from `before`, or else from `forecast`.
    """

    metric: str
    segment: str
    year: int
    statistic: str
    unit: str
    before: float | None
    after: float
    forecast: float | None
    headline: int | None
    std_error: float | None = None
    # The arguments of `Noise.of` for `after`, which unlike an array can be hashed.
    sampling: tuple[float | None, tuple[int, ...] | None, int | None] = (None, None, None)

    def error_from(self, other: "Change") -> float | None:
        """The standard error of the difference between this figure and another run's."""
        return error_of_difference(Noise.of(*other.sampling), Noise.of(*self.sampling))


class Changes(NamedTuple):
    """The figures of a later run, and the metrics that cannot be compared, under the reason."""

    figures: list[Change]
    obstacles: dict[str, list[str]]


def last_runs(root: Path) -> dict[str, LastRun]:
    """Each scenario's newest run by its name; empty if there is no warehouse yet."""
    return _newest(root, among="true", first="true")


def baselines(root: Path) -> dict[str, LastRun]:
    """The run that counts for each scenario: its newest labelled, else newest without overrides.

    A scenario with neither is left out. The first release recorded no overrides.
    """
    is_labelled = "labels IS NOT NULL"
    return _newest(
        root, among=f"{is_labelled} OR coalesce(len(overrides), 0) = 0", first=is_labelled
    )


def _newest(root: Path, *, among: str, first: str) -> dict[str, LastRun]:
    """Each scenario's newest run `among` some, with those that meet `first` before the others."""
    if not (root / layout.MARKER).exists():
        return {}
    query = f"""SELECT scenario, run_id, resolved_scenario, labels, overrides
        FROM runs LEFT JOIN (
            SELECT run_id, list(label ORDER BY label) AS labels FROM run_labels GROUP BY run_id
        ) USING (run_id)
        WHERE {among} QUALIFY row_number() OVER (
            PARTITION BY scenario ORDER BY ({first})::INTEGER DESC, started_at DESC, run_id DESC
        ) = 1"""
    with queries.opened(root) as connection:
        runs = queries.fetch(connection, query).records()
        rows = queries.fetch(connection, "SELECT run_id, name, sha256, origin FROM run_inputs").rows
        notes = notes_of(connection, [run["run_id"] for run in runs])
    inputs: dict[str, dict[str, InputFile]] = {}
    for run_id, name, sha256, origin in rows:
        inputs.setdefault(run_id, {})[name] = InputFile(sha256, origin)
    return {
        run["scenario"]: LastRun(
            run_id=run["run_id"],
            resolved=json.loads(run["resolved_scenario"]),
            inputs=inputs.get(run["run_id"], {}),
            notes=notes[run["run_id"]],
            labels=run["labels"] or (),
            overrides=run["overrides"] or (),
        )
        for run in runs
    }


def grids(root: Path) -> dict[str, set[str]]:
    """The run ids of the points of each grid's newest run; empty if there is no warehouse yet."""
    if not (root / layout.MARKER).exists():
        return {}
    with queries.opened(root) as connection:
        rows = queries.fetch(connection, "SELECT grid, list(run_id) FROM grid_runs GROUP BY 1").rows
    return {grid: set(run_ids) for grid, run_ids in rows}


def changes(root: Path, earlier: str | None, later: str) -> Changes:
    """Every figure of the later run, with the earlier one's if it is in the same unit."""
    after = _results(root, later)
    before = _results(root, earlier) if earlier else after.clear()
    obstacles = {}
    if earlier:
        old, new = stored_metrics(root, [earlier, later])
        obstacles = obstacles_among([("the last run", old), ("this one", new)])
    apart = [metric for names in obstacles.values() for metric in names]
    before = before.filter(~pl.col("metric").is_in(apart))
    key = ["metric", "segment", "year", "statistic", "unit"]
    means = before.filter(statistic="mean").with_columns(statistic=pl.lit("value"))
    rows = (
        after.select(*key, "headline", after="value", new=_NOISE)
        .join(before.select(*key, before="value", old=_NOISE), on=key, how="left")
        .join(means.select(*key, forecast="value", of_mean=_NOISE), on=key, how="left")
        .sort("headline", *key, nulls_last=True)
        .select(*Change._fields[:-2], pl.coalesce("old", "of_mean"), "new")
    )
    old_seed, new_seed = (
        _table(root, each, "run")["seed"][0] for each in (earlier or later, later)
    )
    figures = []
    for *row, was, now in rows.iter_rows():
        own = (now["std_error"], now["batch_errors"] and tuple(now["batch_errors"]), new_seed)
        error = was and error_of_difference(Noise.of(**was, seed=old_seed), Noise.of(*own))
        figures.append(Change._make([*row, error, own]))
    return Changes(figures, obstacles)


def _results(root: Path, run_id: str) -> pl.DataFrame:
    """A run's results, with no batch errors if its release kept none."""
    table = _table(root, run_id, "results")
    if "batch_errors" in table.columns:
        return table
    return table.with_columns(batch_errors=pl.lit(None, pl.List(pl.Int16)))


def _table(root: Path, run_id: str, name: str) -> pl.DataFrame:
    """One of a run's tables, read from its file, since the views would open every run."""
    return pl.read_parquet((root / layout.RUNS / run_id / f"{name}.parquet").read_bytes())
