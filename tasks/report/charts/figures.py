"""Draw the charts that a model's presentation asks for."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from altair.utils.schemapi import debug_mode

from tasks.models.presentation import Chart, Parts, Pyramid, Snapshot, Totals, Trend
from tasks.report import runs
from tasks.report.charts import breakdowns, pyramids, trends
from tasks.report.charts.drawing import Figure
from tasks.report.groups import Group


def figures(group: Group) -> list[Figure]:
    """A group's charts: its study's first, then its model's, or else the default ones."""
    first = [group.study.chart] if group.study else []
    wanted = [*first, *(chart for chart in group.presentation.charts if chart not in first)]
    # Altair would check each object against Vega-Lite's whole schema; the tests do that instead.
    with debug_mode(False):
        chosen = list(_drawn(group, wanted))
        return chosen or list(_drawn(group, group.default_charts()))


def main_chart(warehouse: Path, run_id: str) -> tuple[str, bytes]:
    """The title of a run's first chart, and that chart as a PNG."""
    figure = figures(Group(runs.read(warehouse, [run_id])))[0]
    return figure.title, figure.png()


def _drawn(group: Group, charts: Sequence[Chart]) -> Iterator[Figure]:
    """The figures of these charts, without any for which no run has results."""
    for chart in charts:
        match chart:
            case Trend():
                yield from trends.figures(group, chart)
            case Parts():
                yield from breakdowns.parts(group, chart)
            case Totals():
                yield from breakdowns.totals(group, chart)
            case Snapshot():
                yield from breakdowns.snapshot(group, chart)
            case Pyramid():
                yield from pyramids.pyramid(group, chart)
