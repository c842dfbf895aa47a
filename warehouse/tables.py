"""A run as the tables that the warehouse stores."""

import hashlib
import json
import platform
from collections.abc import Mapping, Sequence
from functools import cache
from importlib.metadata import version
from pathlib import Path

import polars as pl

from schemas.dotted_keys import Data, flattened
from schemas.metrics import Headline, Metric
from schemas.notes import Note
from schemas.results import TABLES, column_types
from schemas.run import Run
from warehouse import accounts

_LIBRARIES = ("pensionflow", "numpy", "scipy", "polars", "pandera", "pydantic", "duckdb", "prefect")
# The packages whose code decides a figure.
_SOURCE = ("schemas", "tasks")


def stored_tables(run: Run, run_id: str) -> dict[str, pl.DataFrame]:
    """The tables of a run by name, checked by their schemas so that no NaN lands."""
    scenario, results = run.scenario, run.results
    resolved, point = scenario.resolved(), scenario.written.point
    about = {
        "description": scenario.description,
        "started_at": run.started_at.replace(tzinfo=None),
        "duration_seconds": run.duration_seconds,
        "resolved_scenario": json.dumps(resolved, ensure_ascii=False),
        "seed": scenario.seed,
        "versions": json.dumps(versions()),
        "prefect_run_id": run.prefect_run_id,
        "warnings": [note.text for note in results.notes],
        "grid": point and point.grid,
        "grid_started_at": point and point.started_at.replace(tzinfo=None),
        "grid_position": point and point.position,
        "grid_size": point and point.size,
        "grid_kept": list(point.kept) if point else [],
        "started_by": run.started_by or accounts.current(),
        "overrides": list(scenario.written.overrides),
    }
    inputs = [
        (name, each.sha256, each.origin, len(each.table), [note.text for note in each.notes])
        for name, each in run.inputs.items()
    ]
    tables = {
        "run": _rows("run", list(about), [tuple(about.values())]),
        "parameters": _parameters(resolved),
        "inputs": _rows("inputs", ["name", "sha256", "origin", "row_count", "notes"], inputs),
        "metrics": _metrics(results.metrics),
        "notes": _notes(results.notes),
        "results": _results(run),
        **results.details,
    }
    identity = {"run_id": run_id, "scenario": scenario.name, "model": scenario.model}
    return {name: _conform(name, table, identity) for name, table in tables.items()}


def _rows(name: str, columns: Sequence[str], rows: Sequence[Sequence[object]]) -> pl.DataFrame:
    """These columns of a stored table, made from rows and given its types."""
    types = column_types(name)
    return pl.DataFrame(rows, schema={column: types[column] for column in columns}, orient="row")


def _metrics(metrics: Mapping[str, Metric]) -> pl.DataFrame:
    """The table of a run's metric definitions."""
    return pl.DataFrame(
        {
            "metric": name,
            "meaning": metric.meaning,
            "unit": metric.stored_unit,
            "date_convention": metric.date_convention,
            "label": metric.label,
            "year_meaning": metric.year_meaning.value,
            "currency": metric.currency,
            "price_level": metric.price_level,
            "is_probability": metric.is_probability,
        }
        for name, metric in metrics.items()
    )


def _notes(notes: Sequence[Note]) -> pl.DataFrame:
    """The table of a run's notes, numbered from 1."""
    rows = [
        (position, note.kind, note.code, note.subject, note.text, note.arguments_json)
        for position, note in enumerate(notes, 1)
    ]
    return _rows("notes", ["position", "kind", "code", "subject", "text", "arguments"], rows)


def _results(run: Run) -> pl.DataFrame:
    """The table of a run's figures, with their units and the rank of each headline."""
    ranked = [(*headline, rank) for rank, headline in enumerate(run.results.headlines, 1)]
    headlines = _rows("results", [*Headline._fields, "headline"], ranked)
    units = {name: metric.stored_unit for name, metric in run.results.metrics.items()}
    return run.results.table.with_columns(unit=pl.col("metric").replace_strict(units)).join(
        headlines, on=Headline._fields, how="left", maintain_order="left"
    )


def _conform(name: str, table: pl.DataFrame, identity: Mapping[str, str]) -> pl.DataFrame:
    """A table with the run's identity added, cast to its schema and validated."""
    types = column_types(name)
    labelled = table.with_columns(**{key: pl.lit(value) for key, value in identity.items()})
    return TABLES[name].validate(labelled.select(types.names()).cast(types), lazy=True)


def _parameters(resolved: Data) -> pl.DataFrame:
    """The table of a scenario's dotted keys, in which any value but a text is JSON."""
    rows = [
        (key, value if isinstance(value, str) else json.dumps(value))
        for key, value in flattened(resolved).items()
    ]
    return _rows("parameters", ["key", "value"], rows)


@cache
def versions() -> dict[str, str]:
    """The versions of pensionflow, Python and the main libraries, and our code's fingerprint."""
    libraries = {name: version(name) for name in _LIBRARIES}
    return libraries | {"python": platform.python_version(), "source": _fingerprint()}


def _fingerprint() -> str:
    """A short hash of our source, which tells apart two states of one version."""
    root = Path(__file__).parents[1]
    files = [file for package in _SOURCE for file in (root / package).rglob("*.py")]
    digest = hashlib.sha256()
    for file in sorted(files, key=Path.as_posix):
        digest.update(file.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:12]
