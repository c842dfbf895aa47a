"""A run as the tables that the warehouse stores."""

import hashlib
import json
import platform
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from importlib.metadata import version
from pathlib import Path

import polars as pl

from schemas.results import TABLES, column_types
from schemas.run import Headline, Metric, Run

_LIBRARIES = ("pensionflow", "numpy", "scipy", "polars", "pandera", "pydantic", "duckdb", "prefect")
# The packages whose code decides a figure.
_SOURCE = ("schemas", "tasks")


def stored_tables(run: Run, run_id: str) -> dict[str, pl.DataFrame]:
    """Checked against their schemas, so that an engine's NaN never lands."""
    scenario, results = run.scenario, run.results
    resolved = scenario.resolved()
    about = {
        "description": scenario.description,
        "started_at": run.started_at.replace(tzinfo=None),
        "duration_seconds": run.duration_seconds,
        "resolved_scenario": json.dumps(resolved, ensure_ascii=False),
        "seed": scenario.seed,
        "versions": json.dumps(versions()),
        "prefect_run_id": run.prefect_run_id,
        "warnings": list(results.warnings),
    }
    inputs = [
        (name, each.sha256, each.origin, len(each.table), list(each.notes))
        for name, each in run.inputs.items()
    ]
    metrics = [(name, *metric) for name, metric in results.metrics.items()]
    tables = {
        "run": _rows("run", list(about), [tuple(about.values())]),
        "parameters": _rows("parameters", ["key", "value"], list(_flatten(resolved))),
        "inputs": _rows("inputs", ["name", "sha256", "origin", "row_count", "notes"], inputs),
        "metrics": _rows("metrics", ["metric", *Metric._fields], metrics),
        "results": _results(run),
        **results.details,
    }
    identity = {"run_id": run_id, "scenario": scenario.name, "model": scenario.model}
    return {name: _conform(name, table, identity) for name, table in tables.items()}


def _rows(name: str, columns: Sequence[str], rows: Sequence[Sequence[object]]) -> pl.DataFrame:
    types = column_types(name)
    return pl.DataFrame(rows, schema={column: types[column] for column in columns}, orient="row")


def _results(run: Run) -> pl.DataFrame:
    ranked = [(*headline, rank) for rank, headline in enumerate(run.results.headlines, 1)]
    headlines = _rows("results", [*Headline._fields, "headline"], ranked)
    units = {name: metric.unit for name, metric in run.results.metrics.items()}
    return run.results.table.with_columns(unit=pl.col("metric").replace_strict(units)).join(
        headlines, on=Headline._fields, how="left", maintain_order="left"
    )


def _conform(name: str, table: pl.DataFrame, identity: Mapping[str, str]) -> pl.DataFrame:
    types = column_types(name)
    labelled = table.with_columns(**{key: pl.lit(value) for key, value in identity.items()})
    return TABLES[name].validate(labelled.select(types.names()).cast(types), lazy=True)


def _flatten(section: Mapping[str, object], prefix: str = "") -> Iterator[tuple[str, str]]:
    """Dotted keys as `--set` takes them, so a schedule stays one value."""
    for key, value in section.items():
        if isinstance(value, dict) and not (value and all(year.isdigit() for year in value)):
            yield from _flatten(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value if isinstance(value, str) else json.dumps(value)


@cache
def versions() -> dict[str, str]:
    libraries = {name: version(name) for name in _LIBRARIES}
    return libraries | {"python": platform.python_version(), "source": _fingerprint()}


def _fingerprint() -> str:
    """Tells two states of our code apart when they carry one version number."""
    root = Path(__file__).parents[1]
    files = [file for package in _SOURCE for file in (root / package).rglob("*.py")]
    digest = hashlib.sha256()
    for file in sorted(files, key=Path.as_posix):
        digest.update(file.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:12]
