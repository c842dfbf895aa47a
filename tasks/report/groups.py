"""Groups of runs that can share a chart, and how a report names their runs and series."""

import string
from collections.abc import Sequence
from dataclasses import dataclass

from schemas.figures import is_chance, unit_of
from schemas.metrics import Metric, Series, YearMeaning
from tasks.models.presentation import Chart, Presentation, Trend
from tasks.report.runs import Run, known_model
from tasks.report.text import words

_MOST_DEFAULT_CHARTS = 6


@dataclass
class Group:
    """Runs of one model whose figures can be compared. The first is the reference.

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
        return Presentation(words.capital(words.spaced(self.model)), self.default_charts())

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
        return unit_of(self.metric(series.metric).stored_unit, series.statistic)

    def prices(self, series: Series) -> str:
        """A series' price level in words, on which the runs agree; empty if there is none."""
        return self._first_with(series.metric).prices(series)

    def by_birth(self, metric: str) -> bool:
        """Whether the metric's years are years of birth."""
        return self.metric(metric).year_meaning is YearMeaning.BIRTH_YEAR

    def is_probability(self, series: Series) -> bool:
        """Whether a series' figures are chances, by its metric or by its statistic."""
        return is_chance(series.statistic) or self.metric(series.metric).is_probability

    def noun(self, series: Series) -> str:
        """A series' name within a sentence, such as 'cumulated burden (employer)'."""
        label = self.metric(series.metric).label
        return label if series.segment == "all" else f"{label} ({words.spaced(series.segment)})"

    def heading(self, series: Series) -> str:
        """A series' name as a title, such as 'Extra cost, 95th percentile'."""
        parts = (self.noun(series), self._qualifier(series))
        return words.capital(", ".join(filter(None, parts)))

    def subject(self, series: Series) -> str:
        """A series as the subject of a sentence, such as 'the median coverage ratio'."""
        noun = self.noun(series)
        if is_chance(series.statistic):
            return f"the probability that {words.condition(series, noun)}"
        if series.statistic in ("", "value", "mean", "p50"):
            return " ".join(filter(None, ["the", self._qualifier(series), noun]))
        return f"the {words.statistic(series.statistic)} of the {noun}"

    def letter(self, run: Run) -> str:
        """The letter that stands for a run in charts and tables: A to Z, then A2 and so on."""
        turn, place = divmod(self.runs.index(run), 26)
        return string.ascii_uppercase[place] + (str(turn + 1) if turn else "")

    def label(self, run: Run) -> str:
        """A run's name, without what a grid repeats, and with its date if another has that name."""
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

    def _first_with(self, metric: str) -> Run:
        """The first run that has this metric."""
        return next(run for run in self.runs if metric in run.metrics)

    def _qualifier(self, series: Series) -> str:
        """A series' statistic in words. That a probability is a mean goes without saying."""
        implied = series.statistic == "mean" and self.is_probability(series)
        return "" if implied else words.statistic(series.statistic)


def grouped(runs: Sequence[Run]) -> list[Group]:
    """The runs in groups that can be compared, with the groups of one model together."""
    groups: list[Group] = []
    for run in runs:
        same_model = [group for group in groups if group.model == run.model]
        reasons = [_obstacle(group, run) for group in same_model]
        if "" in reasons:
            same_model[reasons.index("")].runs.append(run)
        elif same_model:
            first = same_model[0].runs[0].scenario
            groups.append(Group([run], f"Not compared with {first}: {reasons[0]}."))
        else:
            groups.append(Group([run]))
    models = list(dict.fromkeys(run.model for run in runs))
    return sorted(groups, key=lambda group: models.index(group.model))


def _obstacle(group: Group, run: Run) -> str:
    """The reason why one axis for the run and the group would mislead; empty if there is none."""
    for other in group.runs:
        for name, here in run.model_metrics.items():
            there = other.metrics.get(name, here)
            if here.full_unit != there.full_unit:
                return f"amounts are in {here.full_unit} here, and in {there.full_unit} there"
    # One year's valuation and the next are what a board compares most.
    years = {year for other in group.runs for year in other.years}
    near = min(run.years) <= max(years) + 1 and min(years) <= max(run.years) + 1
    return "" if near else "their years lie apart"
