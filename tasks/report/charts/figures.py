"""From a model's choice of charts to figures."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from altair.utils.schemapi import debug_mode

from tasks.models.presentation import Chart, Parts, Pyramid, Snapshot, Totals, Trend
from tasks.report import runs
from tasks.report.charts import breakdowns, pyramids, trends
from tasks.report.charts.drawing import Figure
from tasks.report.choices import choice_for, plain_charts
from tasks.report.runs import Group
from warehouse import extracts


def figures(group: Group) -> list[Figure]:
    # Altair would check each object against Vega-Lite's whole schema; the tests do that instead.
    with debug_mode(False):
        chosen = list(_drawn(group, choice_for(group).charts))
        return chosen or list(_drawn(group, plain_charts(group)))


def main_chart(warehouse: Path, run_id: str) -> tuple[str, bytes]:
    """The title of a run's first chart, and that chart as a PNG."""
    with extracts.only(warehouse, [run_id], runs.DETAILS) as connection:
        group = Group(runs.load(connection, [run_id]))
    figure = figures(group)[0]
    return figure.title, figure.png()


def _drawn(group: Group, charts: Sequence[Chart]) -> Iterator[Figure]:
    choice = choice_for(group)
    for chart in charts:
        match chart:
            case Trend():
                yield from trends.figures(group, chart)
            case Parts():
                yield from breakdowns.parts(group, chart, choice)
            case Totals():
                yield from breakdowns.totals(group, chart, choice)
            case Snapshot():
                yield from breakdowns.snapshot(group, chart, choice)
            case Pyramid():
                yield from pyramids.pyramid(group, chart)
