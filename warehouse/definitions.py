"""The notes and the metric definitions of stored runs, as the types that models make."""

import json
from collections.abc import Sequence
from pathlib import Path

from schemas.metrics import Metric, Unit, YearMeaning
from schemas.notes import Kind, Note
from warehouse.queries import Connection, fetch, opened


def notes_of(connection: Connection, run_ids: Sequence[str]) -> dict[str, list[Note]]:
    """Each run's notes, in the order in which it made them. Dates in arguments are ISO texts."""
    query = "FROM run_notes WHERE list_contains(?, run_id) ORDER BY position"
    notes: dict[str, list[Note]] = {run_id: [] for run_id in run_ids}
    for row in fetch(connection, query, [list(run_ids)]).records():
        notes[row["run_id"]].append(
            Note(
                kind=Kind(row["kind"]) if row["kind"] else None,
                code=row["code"],
                subject=row["subject"],
                text=row["text"],
                arguments=json.loads(row["arguments"] or "{}"),
            )
        )
    return notes


def metrics_of(connection: Connection, run_ids: Sequence[str]) -> dict[str, dict[str, Metric]]:
    """Each run's metrics by name. Those of the first release have an empty label."""
    query = "FROM run_metrics WHERE list_contains(?, run_id) ORDER BY metric"
    metrics: dict[str, dict[str, Metric]] = {run_id: {} for run_id in run_ids}
    for row in fetch(connection, query, [list(run_ids)]).records():
        level = row["price_level"]
        metrics[row["run_id"]][row["metric"]] = Metric(
            label=row["label"] or "",
            meaning=row["meaning"],
            unit=Unit.MONEY if row["unit"] == row["currency"] else Unit(row["unit"]),
            year_meaning=YearMeaning(row["year_meaning"]),
            date_convention=row["date_convention"],
            currency=row["currency"],
            price_year=None if level in (None, "current") else int(level),
            is_probability=row["is_probability"],
        )
    return metrics


def stored_metrics(root: Path, run_ids: Sequence[str]) -> list[dict[str, Metric]]:
    """The metrics of each of these runs of a warehouse, which is opened for them alone."""
    with opened(root, run_ids) as connection:
        found = metrics_of(connection, run_ids)
    return [found[run_id] for run_id in run_ids]
