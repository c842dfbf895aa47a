"""Groups of runs that can share a chart, and how a report names their runs and series."""

import re
import string
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from schemas.figures import is_chance
from schemas.language import tr, translated
from schemas.metrics import Metric, Series, Unit, YearMeaning
from tasks.models.presentation import Chart, Presentation, Study, Trend
from tasks.report.runs import Run, known_model
from tasks.report.text import words

_MOST_DEFAULT_CHARTS = 6


@dataclass
class Group:
    """Runs of one study whose figures can be compared. The first is the reference.

    `apart` says why they are not compared with an earlier group of the same model.
    """

    runs: list[Run]
    apart: str = ""

    @property
    def model(self) -> str:
        """The name of the runs' model."""
        return self.runs[0].model

    @property
    def presentation(self) -> Presentation:
        """What the model asks a report to show, or else its name and the default charts."""
        if (model := known_model(self.model)) and model.presentation:
            return model.presentation
        return Presentation(words.capital(self.model.replace("_", " ")), self.default_charts())

    @property
    def study(self) -> Study | None:
        """The study that the runs are of, if their model declares one."""
        return _study_of(self.runs[0])

    @property
    def title(self) -> str:
        """The title of the study, or else of the model."""
        return self.text((self.study or self.presentation).title)

    @property
    def is_history(self) -> bool:
        """Whether the runs are valuations of different years."""
        year_of = self.study.year_of if self.study else None
        return year_of is not None and len(set(map(year_of, self.runs))) > 1

    def text(self, english: str) -> str:
        """A text of the model's presentation, in the current language."""
        return translated(english, self.model)

    def named_runs(self) -> list[Run]:
        """The runs with their names and letters, for a study. A lone run has no letter."""
        return [
            replace(run, name=self.label(run), letter=self.letter(run) if self.runs[1:] else "")
            for run in self.runs
        ]

    def default_charts(self) -> list[Chart]:
        """A trend of each headline series, or of the first metrics if there is no headline."""
        held = [series for run in self.runs for series, _ in run.model_headlines] or [
            series
            for run in self.runs
            for series in run.results
            if series.metric in run.model_metrics
        ]
        wanted = list(dict.fromkeys(Series(series.metric, series.segment) for series in held))
        return [Trend(self.heading(s), s, fan=True) for s in wanted[:_MOST_DEFAULT_CHARTS]]

    def holding(self, series: Series) -> list[Run]:
        """The runs that have this series."""
        return [run for run in self.runs if run.find(series)]

    def metric(self, name: str) -> Metric:
        """A metric's definition, from the first run that has it."""
        return self._first_with(name).metrics[name]

    def unit(self, series: Series) -> str:
        """The unit of a series' figures, as the warehouse names it."""
        return self._first_with(series.metric).unit(series)

    def prices(self, series: Series) -> str:
        """A series' price level in words, on which the runs agree; empty if there is none."""
        return self._first_with(series.metric).prices(series)

    def by_birth(self, metric: str) -> bool:
        """Whether the metric's years are years of birth."""
        return self.metric(metric).year_meaning is YearMeaning.BIRTH_YEAR

    def is_probability(self, series: Series) -> bool:
        """Whether a series' figures are chances, by its metric or by its statistic."""
        return is_chance(series.statistic) or self.metric(series.metric).is_probability

    def segment_label(self, segment: str) -> str:
        """A segment's label as a title."""
        return words.capital(self.runs[0].segment_label(segment))

    def key_label(self, key: str) -> str:
        """A scenario key's label, with the year of a schedule's entry.

        A key for which the model has none, such as the name of a user's formula, stays as it is
        written, but for its dots and underscores.
        """
        schedule, _, year = key.rpartition(".")
        if year.isdigit():
            return tr("{label} from {year}", label=self.key_label(schedule), year=year)
        label = self.presentation.keys.get(key)
        return self.text(label) if label else key.replace("_", " ").replace(".", ", ")

    def heading(self, series: Series) -> str:
        """A series' name as a title, such as 'Cumulated burden (employer), mean'."""
        label = self.metric(series.metric).label
        if series.segment != "all":
            label += f" ({self.runs[0].segment_label(series.segment)})"
        # That a probability is a mean goes without saying.
        implied = series.statistic == "mean" and self.is_probability(series)
        parts = (label, "" if implied else words.statistic(series.statistic))
        return words.capital(", ".join(filter(None, parts)))

    def dated(self, series: Series, year: int) -> str:
        """The name of one figure as a title, with its year."""
        # A date or a duration is seen from the start, which a second year would only obscure.
        if self.unit(series) in (Unit.YEAR, Unit.YEARS):
            return self.heading(series)
        if self.by_birth(series.metric):
            return tr("{figure}, born in {year}", figure=self.heading(series), year=year)
        return f"{self.heading(series)}, {year}"

    def letter(self, run: Run) -> str:
        """The letter that stands for a run in charts and tables: A to Z, then A2 and so on."""
        turn, place = divmod(self.runs.index(run), 26)
        return string.ascii_uppercase[place] + (str(turn + 1) if turn else "")

    def letters(self, runs: Iterable[Run]) -> str:
        """The letters of some of the runs; empty if they are all of them."""
        held = set(runs)
        some = [self.letter(run) for run in self.runs if run in held]
        return ", ".join(some) if len(some) < len(self.runs) else ""

    def label(self, run: Run) -> str:
        """A run's name, with labels for a grid's keys, and its date if another has that name."""
        grid, _, point = run.scenario.partition("/")
        name = run.scenario
        if re.match(r"[\w.]+=", point):
            pairs = [pair.partition("=") for pair in point.split(",")]
            point = ", ".join(f"{self.key_label(k)} {v}" if sign else k for k, sign, v in pairs)
            shared = self.runs[1:] and all(r.scenario.startswith(f"{grid}/") for r in self.runs)
            name = point if shared else f"{grid}, {point}"
        if sum(other.scenario == run.scenario for other in self.runs) > 1:
            name += f", {run.labels[0] if run.labels else f'{run.started_at:%Y-%m-%d %H:%M:%S}'}"
        return name

    def _first_with(self, metric: str) -> Run:
        """The first run that has this metric."""
        return next(run for run in self.runs if metric in run.metrics)


def grouped(runs: Sequence[Run]) -> list[Group]:
    """The runs in groups that can be compared, with the groups of one model together."""
    groups: list[Group] = []
    for run in runs:
        same_model = [group for group in groups if group.model == run.model]
        reasons = [_obstacle(group, run) for group in same_model]
        if "" in reasons:
            same_model[reasons.index("")].runs.append(run)
        else:
            groups.append(Group([run], reasons[0] if reasons else ""))
    models = list(dict.fromkeys(run.model for run in runs))
    return sorted(groups, key=lambda group: models.index(group.model))


def _study_of(run: Run) -> Study | None:
    """The first of its model's studies that applies to a run."""
    model = known_model(run.model)
    studies = model.presentation.studies if model and model.presentation else ()
    return next((study for study in studies if study.applies(run)), None)


def _obstacle(group: Group, run: Run) -> str:
    """The sentence on why one axis for the run and the group would mislead; empty if none."""
    first = group.label(group.runs[0])
    for other in group.runs:
        for name, here in run.model_metrics.items():
            there = other.metrics.get(name, here)
            if here.price_level and there.price_level and here.price_level != there.price_level:
                return tr("Not compared with {run}: its amounts are at other prices.", run=first)
            if here.full_unit != there.full_unit:
                return tr(
                    "Not compared with {run}: its amounts are in another unit or currency.",
                    run=first,
                )
    if _study_of(run) is not group.study:
        return tr("Not compared with {run}, which answers another question.", run=first)
    # One year's valuation and the next are what a board compares most.
    years = {year for other in group.runs for year in other.years}
    near = min(run.years) <= max(years) + 1 and min(years) <= max(run.years) + 1
    return "" if near else tr("Not compared with {run}: their years lie apart.", run=first)
