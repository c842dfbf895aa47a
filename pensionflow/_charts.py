"""One of the report's charts as a picture, which a notebook shows."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from altair.utils.schemapi import debug_mode

from pensionflow._runs import Run, chosen, warehouse_of
from schemas.errors import InputError, suggest
from schemas.language import Language, speaking
from schemas.metrics import Series
from tasks.models.presentation import Trend
from tasks.report import runs as report_runs
from tasks.report.charts import figures, trends
from tasks.report.charts.drawing import Figure
from tasks.report.groups import Group, grouped


@dataclass(frozen=True, kw_only=True)
class Chart:
    """A chart, which a notebook shows when it is a cell's value.

    Attributes:
        title: What it shows.
        png: The picture with its title and caption, for `Path("chart.png").write_bytes`.
    """

    title: str
    png: bytes = field(repr=False)

    def _repr_png_(self) -> bytes:
        return self.png


def chart(
    *runs: Run | str,
    metric: str | None = None,
    statistic: str | None = None,
    segment: str = "all",
    language: str = "en",
    warehouse: str | Path | None = None,
) -> Chart:
    """The chart of a metric over the years with a line for each run, as a report draws it.

    Args:
        runs: Runs of one model: each a `Run`, a run id, SCENARIO@LABEL, a scenario or a grid.
        metric: Without it, the chart is the first of the model's report.
        statistic: Such as p95. By default the value, or else the centre of a simulation.
        segment: Such as women.
        language: en, fr, de or nl.
        warehouse: Its folder, unless a `Run` tells it.

    Raises:
        InputError: If a run lacks the series, or one axis for the runs would mislead.
    """
    if language not in list(Language):
        raise InputError(f"language: found {language!r}; use one of: {', '.join(Language)}")
    if not runs:
        raise InputError("chart needs one run or more")
    if metric is None and (statistic or segment != "all"):
        raise InputError("metric: missing; a statistic or a segment is that of a metric")
    root = warehouse_of(runs, warehouse)
    ids = list(dict.fromkeys(run.run_id for run in chosen(runs, root)))
    # An error is in English whatever the chart's language, so the runs are first checked as such.
    group = _one_group(report_runs.read(root, ids))
    series = Series(metric, segment, statistic or "") if metric else None
    if series:
        _require(group, series)
    with speaking(language), debug_mode(False):
        if language != Language.EN:
            group = Group(report_runs.read(root, ids))
        figure = _trend(group, series) if series else figures.figures(group)[0]
        key = [f"{group.letter(run)}:\N{NO-BREAK SPACE}{group.label(run)}." for run in figure.keyed]
        png = replace(figure, note=" ".join([figure.note, *key])).png()
    return Chart(title=figure.title, png=png)


def _one_group(runs: list[report_runs.Run]) -> Group:
    """The runs as one group. Raises InputError if a report would chart them apart."""
    first, *others = grouped(runs)
    if others:
        why = others[0].apart or f"Its model is {others[0].model}, and not {first.model}."
        raise InputError(f"{others[0].runs[0].scenario} needs a chart of its own. {why}")
    return first


def _require(group: Group, series: Series) -> None:
    """Raise InputError unless every run has the series, so that none is left out unseen."""
    for run in (run for run in group.runs if not run.find(series)):
        held = list(run.results)
        for place, name in enumerate(Series._fields):
            if series[place] not in (known := {each[place] for each in held}):
                advice = suggest(series[place], known)
                raise InputError(f"{run.scenario}: {name}: found {series[place]!r}; {advice}")
            held = [each for each in held if each[place] == series[place]]


def _trend(group: Group, series: Series) -> Figure:
    """The model's own chart of a series if it has one, and otherwise a plain one."""
    own = (each for each in group.presentation.charts if isinstance(each, Trend))
    plain = Trend(group.heading(series), series, fan=True)
    return next(trends.figures(group, next((each for each in own if each.series == series), plain)))
