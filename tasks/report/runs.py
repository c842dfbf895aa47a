"""Runs as a report sees them, and which of them can share a chart."""

import json
import string
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, NamedTuple

from schemas.metrics import Series
from warehouse.extracts import records
from warehouse.queries import Connection

DETAILS = ("population_by_age",)
SOLVED = "solved_value"


class Point(NamedTuple):
    value: float
    std_error: float | None


class Meaning(NamedTuple):
    text: str
    unit: str
    date_convention: str


@dataclass(eq=False)
class Run:
    run_id: str
    scenario: str
    model: str
    description: str | None
    started_at: datetime
    seed: int | None
    versions: Mapping[str, str]
    prefect_run_id: str | None
    warnings: Sequence[str]
    parameters: dict[str, str] = field(default_factory=dict)
    inputs: dict[str, dict[str, Any]] = field(default_factory=dict)
    metrics: dict[str, Meaning] = field(default_factory=dict)
    results: dict[Series, dict[int, Point]] = field(default_factory=dict)
    headlines: list[tuple[Series, int]] = field(default_factory=list)
    # By year: whether it is past, and persons by sex and age.
    ages: dict[int, tuple[bool, list[dict[str, Any]]]] = field(default_factory=dict)

    def find(self, series: Series, centre: str = "p50") -> Series | None:
        """The series under the statistic that this run has for it."""
        wanted = [series.statistic] if series.statistic else ["value", centre, "mean"]
        stated = (series._replace(statistic=statistic) for statistic in wanted)
        return next((each for each in stated if each in self.results), None)

    def values(self, series: Series, centre: str = "p50") -> dict[int, float]:
        found = self.find(series, centre)
        return {year: point.value for year, point in self.results[found].items()} if found else {}

    def segments(self, metric: str) -> list[str]:
        held = (series.segment for series in self.results if series.metric == metric)
        return [segment for segment in dict.fromkeys(held) if segment != "all"]

    @property
    def years(self) -> set[int]:
        return {year for points in self.results.values() for year in points}

    @property
    def prices(self) -> str:
        """The price level of its money, for a model that lets one choose it."""
        if not any("`prices`" in meaning.date_convention for meaning in self.metrics.values()):
            return ""
        return f"{self.parameters.get('prices', 'current')} prices"


@dataclass
class Group:
    """Runs whose figures can be compared. The first is the reference."""

    runs: list[Run]
    apart: str = ""

    @property
    def model(self) -> str:
        return self.runs[0].model

    def meaning(self, metric: str) -> Meaning:
        return next(run.metrics[metric] for run in self.runs if metric in run.metrics)

    def unit(self, series: Series) -> str:
        probability = series.statistic.startswith("prob_")
        return "fraction" if probability else self.meaning(series.metric).unit

    def by_birth(self, metric: str) -> bool:
        """Whether the metric's years are years of birth."""
        return "birth" in self.meaning(metric).date_convention.lower()

    def letter(self, run: Run) -> str:
        turn, place = divmod(self.runs.index(run), 26)
        return string.ascii_uppercase[place] + (str(turn + 1) if turn else "")

    def label(self, run: Run) -> str:
        """Its name, without what a grid repeats, and with its date if another has that name."""
        grid, _, point = run.scenario.partition("/")
        name = run.scenario
        if "=" in point and len(self.runs) > 1:
            pairs = [pair.partition("=") for pair in point.split(",")]
            keys = [key.rpartition(".")[2] if sign else key for key, sign, _ in pairs]
            if len(set(keys)) == len(keys):
                point = ", ".join(k + "".join(p[1:]) for k, p in zip(keys, pairs, strict=True))
            shared = all(other.scenario.startswith(f"{grid}/") for other in self.runs)
            name = point if shared else f"{grid}/{point}"
        if sum(other.scenario == run.scenario for other in self.runs) > 1:
            name += f" of {run.started_at:%Y-%m-%d %H:%M:%S}"
        return name

    def holding(self, series: Series) -> list[Run]:
        return [run for run in self.runs if run.find(series)]


def load(connection: Connection, run_ids: Sequence[str]) -> list[Run]:
    """From views that hold these runs alone."""
    query = """SELECT run_id, scenario, model, description, started_at, seed, versions,
        prefect_run_id, warnings FROM runs"""
    runs = {
        row["run_id"]: Run(**row | {"versions": json.loads(row["versions"])})
        for row in records(connection, query)
    }

    def rows(query: str) -> Iterator[tuple[Any, ...]]:
        found = connection.execute(f"SELECT run_id, {query}").fetchall()
        return ((runs[run_id], *rest) for run_id, *rest in found)

    for run, key, value in rows("key, value FROM run_parameters"):
        run.parameters[key] = value
    for row in records(connection, "FROM run_inputs"):
        runs[row["run_id"]].inputs[row["name"]] = row
    for run, *key, year, value, error in rows(
        "metric, segment, statistic, year, value, std_error FROM results"
    ):
        run.results.setdefault(Series(*key), {})[year] = Point(value, error)
    for run in runs.values():
        run.results = {key: dict(sorted(points.items())) for key, points in run.results.items()}
    for run, metric, *meaning in rows(
        """metric, meaning, unit, date_convention FROM metrics
        JOIN (SELECT DISTINCT run_id, model, metric, unit FROM results) USING (model, metric, unit)
        ORDER BY metric"""
    ):
        run.metrics[metric] = Meaning(*meaning)
    for run, *key, year in rows(
        "metric, segment, statistic, year FROM headlines ORDER BY position"
    ):
        run.headlines.append((Series(*key), year))
    for run, year, past, cells in rows(
        """year, bool_and(basis IN ('observed', 'built_in')),
            list({'sex': sex, 'age': age, 'persons': population} ORDER BY sex, age)
        FROM population_by_age GROUP BY run_id, year ORDER BY year"""
    ):
        run.ages[year] = (past, cells)
    return [runs[run_id] for run_id in run_ids]


def grouped(runs: Sequence[Run]) -> list[Group]:
    groups: list[Group] = []
    for run in runs:
        kin = [group for group in groups if group.model == run.model]
        reasons = [_obstacle(group, run) for group in kin]
        if "" in reasons:
            kin[reasons.index("")].runs.append(run)
        elif kin:
            first = kin[0].runs[0].scenario
            groups.append(Group([run], f"Not compared with {first}: {reasons[0]}."))
        else:
            groups.append(Group([run]))
    models = list(dict.fromkeys(run.model for run in runs))
    return sorted(groups, key=lambda group: models.index(group.model))


def _obstacle(group: Group, run: Run) -> str:
    """Why one axis for both would mislead, if it would."""
    first = group.runs[0]
    if run.prices != first.prices:
        return f"money is at {run.prices} here, and at {first.prices} there"
    for other in group.runs:
        for metric, meaning in run.metrics.items():
            unit = other.metrics.get(metric, meaning).unit
            if unit != meaning.unit and metric != SOLVED:
                return f"amounts are in {meaning.unit} here, and in {unit} there"
    # One year's valuation and the next are what a board compares most.
    years = {year for other in group.runs for year in other.years}
    near = min(run.years) <= max(years) + 1 and min(years) <= max(run.years) + 1
    return "" if near else "their years lie apart"
