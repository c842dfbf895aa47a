"""Stored runs, loaded with all that a report or an export shows of them."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

from schemas.dotted_keys import flattened
from schemas.figures import SOLVED_VALUE
from schemas.language import SHIPPED, Language, current, exactly, translated
from schemas.metrics import Metric, Series
from schemas.noise import Noise
from tasks.analysis.differences import Definition
from tasks.models import MODELS, model_named
from tasks.models.base import Model
from tasks.models.presentation import Pyramid
from tasks.models.shared.run_figures import Point, RunFigures
from warehouse import comparison, definitions, extracts, stored_run
from warehouse.queries import Connection, labels_of
from warehouse.stored_run import InputFile


class Outcome(NamedTuple):
    """A figure under a shift, its change, and the error of that. All are None if it has none."""

    value: float | None
    difference: float | None
    std_error: float | None


class Sensitivity(NamedTuple):
    """One shift or stress, as the view `sensitivities` has it, with each headline's outcome."""

    key: str
    kind: str
    shift: float | None
    written: str
    outcomes: dict[tuple[Series, int], Outcome]


class AgeStructure(NamedTuple):
    """One year's persons by sex and age, and whether they were counted rather than projected."""

    is_past: bool
    persons: dict[tuple[str, int], float]


@dataclass(eq=False, kw_only=True)
class Run(RunFigures):
    """A stored run as a report sees it: its provenance, its notes and its figures by series.

    Attributes:
        labels: The labels that users have put on it, such as signed-2025.
        overrides: What `--set` or a form changed in its scenario file, as KEY=VALUE.
        ages: The age structure of each year, if the run's model asks for a pyramid.
    """

    run_id: str
    scenario: str
    model: str
    started_at: datetime
    seed: int | None = None
    prefect_run_id: str | None = None
    versions: Mapping[str, str] = field(default_factory=dict)
    labels: Sequence[str] = ()
    started_by: str | None = None
    overrides: Sequence[str] = ()
    sensitivities: list[Sensitivity] = field(default_factory=list)
    inputs: dict[str, InputFile] = field(default_factory=dict)
    ages: dict[int, AgeStructure] = field(default_factory=dict)

    @property
    def definition(self) -> Definition:
        """What the run was computed from, to compare with another's."""
        return Definition(self.parameters, self.inputs, self.versions)

    @property
    def years(self) -> set[int]:
        """The years in which the run has any figure."""
        return {year for points in self.results.values() for year in points}

    @property
    def solution(self) -> Point | None:
        """The value that `solve` found, if the run asked for one."""
        return next(iter(self.results.get(Series(SOLVED_VALUE, "all", "value"), {}).values()), None)

    @property
    def model_metrics(self) -> dict[str, Metric]:
        """The run's metrics without the solved value, which a report tells apart."""
        return {name: metric for name, metric in self.metrics.items() if name != SOLVED_VALUE}

    @property
    def model_headlines(self) -> list[tuple[Series, int]]:
        """The run's headlines without the solved value. After `solve`, the first is its target."""
        metrics = self.model_metrics
        return [(series, year) for series, year in self.headlines if series.metric in metrics]


def unit_warnings(runs: Sequence[Run]) -> list[str]:
    """A sentence for each way in which runs of one model hold a metric in different units."""
    found = []
    for model in dict.fromkeys(run.model for run in runs):
        named = [(run.scenario, run.metrics) for run in runs if run.model == model]
        found += comparison.sentences(comparison.obstacles_among(named))
    return found


def known_model(name: str) -> Model[Any, Any] | None:
    """The model of this name, or None if another release wrote the run and this one lacks it."""
    return model_named(name) if name in MODELS else None


def read(warehouse: Path, run_ids: Sequence[str]) -> list[Run]:
    """These runs in the current language, with the detail tables that their charts need."""
    models = {run.model for run in stored_run.read(warehouse, *run_ids)}
    pyramids = {model: pyramid for model in models for pyramid in _pyramids(model)}
    tables = [pyramid.table for pyramid in pyramids.values()]
    with extracts.only(warehouse, run_ids, [*tables, "sensitivities"]) as connection:
        runs = load(connection, run_ids)
        for run in runs:
            if run.model in pyramids:
                run.ages = _age_structures(connection, run.run_id, pyramids[run.model])
    return runs


def load(connection: Connection, run_ids: Sequence[str]) -> list[Run]:
    """These runs without their details, from views that hold no others (`extracts.only`)."""
    notes = definitions.notes_of(connection, run_ids)
    labels = labels_of(connection, run_ids)
    runs = {
        row["run_id"]: Run(
            run_id=row["run_id"],
            scenario=row["scenario"],
            model=row["model"],
            started_at=row["started_at"],
            description=row["description"] and exactly(row["description"], SHIPPED),
            segment_labels=_segment_labels(row["model"]),
            labels=labels[row["run_id"]],
            started_by=row["started_by"],
            overrides=row["overrides"] or (),
            seed=row["seed"],
            prefect_run_id=row["prefect_run_id"],
            versions=json.loads(row["versions"]),
            notes=notes[row["run_id"]],
            parameters=flattened(json.loads(row["resolved_scenario"])),
        )
        for row in extracts.records(connection, "FROM runs")
    }

    def rows(query: str) -> Iterator[tuple[Any, ...]]:
        found = connection.execute(f"SELECT run_id, {query}").fetchall()
        return ((runs[run_id], *rest) for run_id, *rest in found)

    for run, name, sha256, origin in rows("name, sha256, origin FROM run_inputs"):
        run.inputs[name] = InputFile(sha256, origin)
    for run, *key, year, value, error in rows(
        "metric, segment, statistic, year, value, std_error FROM results"
    ):
        run.results.setdefault(Series(*key), {})[year] = Point(value, error)
    for run, *key, year in rows(
        "metric, segment, statistic, year FROM headlines ORDER BY position"
    ):
        run.headlines.append((Series(*key), year))
    for run, *key, year, steps in rows(
        """metric, segment, statistic, year, batch_errors FROM batch_errors
        SEMI JOIN headlines USING (metric, segment, statistic)"""
    ):
        value, error, _ = (points := run.results[Series(*key)])[year]
        points[year] = Point(value, error, Noise.of(error, steps, run.seed))
    for run, *shift, found in rows(
        """key, kind, shift, written, list(
            ((metric, segment, statistic), year, (value, difference, std_error)) ORDER BY headline
        )
        FROM sensitivities GROUP BY run_id, position, key, kind, shift, written ORDER BY position"""
    ):
        outcomes = {(Series(*key), year): Outcome(*outcome) for key, year, outcome in found}
        run.sensitivities.append(Sensitivity._make([*shift, outcomes]))
    for run_id, metrics in definitions.metrics_of(connection, run_ids).items():
        run = runs[run_id]
        run.results = {key: dict(sorted(points.items())) for key, points in run.results.items()}
        held = {series.metric for series in run.results}
        run.metrics = {n: _worded(run.model, n, m) for n, m in metrics.items() if n in held}
    return [runs[run_id] for run_id in run_ids]


def _worded(model_name: str, name: str, metric: Metric) -> Metric:
    """A metric in the current language.

    It takes today's words where it stored none, or older ones that no catalogue translates.
    """
    model = known_model(model_name)
    today = model.metrics.get(name, metric) if model else metric

    def said(stored: str, newest: str) -> str:
        if stored and (current() is Language.EN or translated(stored, model_name) != stored):
            return translated(stored, model_name)
        return translated(newest, model_name)

    return replace(
        metric,
        label=said(metric.label, today.label) or name.replace("_", " "),
        meaning=said(metric.meaning, today.meaning),
        date_convention=said(metric.date_convention, today.date_convention),
    )


def _segment_labels(model_name: str) -> dict[str, str]:
    """The labels of a model's own segments, in the current language."""
    model = known_model(model_name)
    labels = model.presentation.segments if model and model.presentation else {}
    return {segment: translated(label, model_name) for segment, label in labels.items()}


def _pyramids(model_name: str) -> list[Pyramid]:
    """The age pyramids among a model's charts."""
    model = known_model(model_name)
    charts = model.presentation.charts if model and model.presentation else ()
    return [chart for chart in charts if isinstance(chart, Pyramid)]


def _age_structures(
    connection: Connection, run_id: str, pyramid: Pyramid
) -> dict[int, AgeStructure]:
    """A run's age structure in each year, from the table that the pyramid names."""
    query = f"""SELECT year, bool_and(list_contains(?, basis)),
            list((sex, age, population) ORDER BY sex, age)
        FROM {extracts.identifier(pyramid.table)} WHERE run_id = ? GROUP BY year ORDER BY year"""
    return {
        year: AgeStructure(is_past, {(sex, age): persons for sex, age, persons in cells})
        for year, is_past, cells in connection.execute(
            query, [list(pyramid.past_bases), run_id]
        ).fetchall()
    }
