"""The tables that a run of any model lands, and the columns that detail tables share."""

import pandera.polars as pa
import polars as pl

from schemas.checks import one_of, table, text, unique


def figure(*, nullable: bool = False) -> pa.Column:
    """A column of finite floats."""
    finite = pa.Check(
        lambda data: data.lazyframe.select(pl.col(data.key).is_finite().fill_null(True)),
        error="not finite",
    )
    return pa.Column(pl.Float64, finite, nullable=nullable)


RUN = {"run_id": text(), "scenario": text()}
INTEGER = pa.Column(pl.Int64)
BY_AGE = {**RUN, "year": INTEGER, "sex": text(), "age": INTEGER}
_texts = pa.Column(pl.List(pl.String))

TABLES = {
    "run": table(
        {
            **RUN,
            "model": text(),
            "description": text(nullable=True),
            "started_at": pa.Column(pl.Datetime("us")),
            "duration_seconds": figure(),
            "resolved_scenario": text(),
            "seed": pa.Column(pl.Int64, nullable=True),
            "versions": text(),
            "prefect_run_id": text(nullable=True),
            "warnings": _texts,
            "grid": text(nullable=True),
            "grid_started_at": pa.Column(pl.Datetime("us"), nullable=True),
            "grid_position": pa.Column(pl.Int64, nullable=True),
            "grid_size": pa.Column(pl.Int64, nullable=True),
            "grid_kept": _texts,
            "started_by": text(),
            "overrides": _texts,
        }
    ),
    "parameters": table({**RUN, "key": text(), "value": text()}, unique("key")),
    "inputs": table(
        {
            **RUN,
            "name": text(),
            "sha256": text(),
            "origin": text(),
            "row_count": INTEGER,
            "notes": _texts,
        },
        unique("name"),
    ),
    "metrics": table(
        {
            **RUN,
            "model": text(),
            "metric": text(),
            "meaning": text(),
            "unit": text(),
            "date_convention": text(),
            "label": text(),
            "year_meaning": text(),
            "currency": text(nullable=True),
            "price_level": text(nullable=True),
            "is_probability": pa.Column(pl.Boolean),
        },
        unique("metric"),
    ),
    "notes": table(
        {
            **RUN,
            "position": INTEGER,
            "kind": text(nullable=True),
            "code": text(nullable=True),
            "subject": text(nullable=True),
            "text": text(),
            "arguments": text(),
        }
    ),
    "results": table(
        {
            **RUN,
            "model": text(),
            "metric": text(),
            "segment": text(),
            "year": INTEGER,
            "statistic": text(),
            "value": figure(),
            "std_error": figure(nullable=True),
            "batch_errors": pa.Column(pl.List(pl.Int16), nullable=True),
            "unit": text(),
            "headline": pa.Column(pl.Int64, nullable=True),
        },
        unique("metric", "segment", "year", "statistic"),
    ),
    "sensitivities": table(
        {
            **RUN,
            "position": INTEGER,
            "key": text(),
            "kind": one_of(("added", "relative", "stress")),
            "shift": figure(nullable=True),
            "written": text(),
            "headline": INTEGER,
            "metric": text(),
            "segment": text(),
            "year": INTEGER,
            "statistic": text(),
            "value": figure(nullable=True),
            "difference": figure(nullable=True),
            "std_error": figure(nullable=True),
            "unit": text(),
        },
        unique("position", "headline"),
    ),
}
