"""The tables and charts that analyses add to a report, after its first page."""

from pathlib import Path

from tasks.models.shared.exhibits import Table
from tasks.report.charts.drawing import Figure
from tasks.report.groups import Group
from tasks.report.text import finding


def exhibits(group: Group, warehouse: Path | None) -> list[Table | Figure]:
    """A group's statements and analyses. Those that replay runs need their `warehouse`."""
    found: list[Table | Figure] = []
    found += finding.statements(group)
    return found
