"""Each scenario's newest run, and how the figures of two runs differ."""

import json
from pathlib import Path
from typing import Any, NamedTuple

from warehouse import layout, queries


class LastRun(NamedTuple):
    """`inputs` has the SHA-256 and origin of each."""

    run_id: str
    resolved: dict[str, Any]
    inputs: dict[str, tuple[str, str]]
    warnings: list[str]


class Change(NamedTuple):
    """A figure of the later run. `forecast` is the earlier mean of a figure that is now known."""

    metric: str
    segment: str
    year: int
    statistic: str
    unit: str
    before: float | None
    after: float
    forecast: float | None
    headline: int | None


def last_runs(root: Path) -> dict[str, LastRun]:
    if not (root / layout.MARKER).exists():
        return {}
    with queries.opened(root) as connection:
        runs = connection.execute(
            """SELECT scenario, run_id, resolved_scenario, warnings FROM runs QUALIFY
            row_number() OVER (PARTITION BY scenario ORDER BY started_at DESC, run_id DESC) = 1"""
        ).fetchall()
        rows = connection.execute("SELECT run_id, name, sha256, origin FROM run_inputs").fetchall()
    inputs: dict[str, dict[str, tuple[str, str]]] = {}
    for run_id, name, sha256, origin in rows:
        inputs.setdefault(run_id, {})[name] = (sha256, origin)
    return {
        scenario: LastRun(run_id, json.loads(resolved), inputs.get(run_id, {}), warnings)
        for scenario, run_id, resolved, warnings in runs
    }


def changes(root: Path, earlier: str | None, later: str) -> list[Change]:
    """Every figure of the later run, with the earlier one's if it is in the same unit."""
    query = """
        WITH a AS (FROM results WHERE run_id = $1), b AS (FROM results WHERE run_id = $2),
            h AS (FROM headlines WHERE run_id = $2)
        SELECT b.metric, b.segment, b.year, b.statistic, b.unit, a.value, b.value, mean.value,
            h.position
        FROM b
        LEFT JOIN a ON (a.metric, a.segment, a.year, a.statistic, a.unit)
            = (b.metric, b.segment, b.year, b.statistic, b.unit)
        LEFT JOIN a AS mean ON (mean.metric, mean.segment, mean.year, mean.unit)
            = (b.metric, b.segment, b.year, b.unit)
            AND mean.statistic = 'mean' AND b.statistic = 'value'
        LEFT JOIN h ON (h.metric, h.segment, h.year, h.statistic)
            = (b.metric, b.segment, b.year, b.statistic)
        ORDER BY h.position NULLS LAST, b.metric, b.segment, b.year, b.statistic"""
    with queries.opened(root) as connection:
        return [Change(*row) for row in connection.execute(query, [earlier, later]).fetchall()]
