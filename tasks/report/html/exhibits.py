"""The tables and charts that analyses add to a report, after its first page."""

from collections.abc import Sequence
from pathlib import Path

from tasks.models.shared.exhibits import Table
from tasks.report import sensitivities
from tasks.report.charts.drawing import Figure
from tasks.report.charts.tornado import tornado
from tasks.report.groups import Group
from tasks.report.html import year_on_year
from tasks.report.runs import Run
from tasks.report.text import finding
from tasks.report.year_on_year import changes


def exhibits(group: Group, warehouse: Path | None, runs: Sequence[Run]) -> list[Table | Figure]:
    """A group's statements and analyses. Those that replay runs need their `warehouse`.

    `runs` are all those of the report.
    """
    found: list[Table | Figure] = []
    for change in changes(warehouse, group, runs) if warehouse else ():
        found += year_on_year.exhibits(group, change)
    found += finding.statements(group)
    for run in filter(lambda run: run.sensitivities, group.runs):
        found += [*tornado(group, run), sensitivities.table(group, run)]
    return found
