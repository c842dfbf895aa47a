"""The tables that a run lands. Their columns and types are the warehouse's format."""

import pandera.polars as pa
import polars as pl

from schemas.checks import rule, table, text, unique


def _figure(*, nullable: bool = False) -> pa.Column:
    finite = pa.Check(
        lambda data: data.lazyframe.select(pl.col(data.key).is_finite().fill_null(True)),
        error="not finite",
    )
    return pa.Column(pl.Float64, finite, nullable=nullable)


_RUN = {"run_id": text(), "scenario": text()}
_integer = pa.Column(pl.Int64)
_BY_AGE = {**_RUN, "year": _integer, "sex": text(), "age": _integer}
_MEMBER_FIGURES = (
    *("reserves", "employer_guarantee", "member_guarantee", "guarantee", "deficit"),
    "top_up",
)
_texts = pa.Column(pl.List(pl.String))
_c = pl.col

TABLES: dict[str, pa.DataFrameSchema] = {
    "run": table(
        {
            **_RUN,
            "model": text(),
            "description": text(nullable=True),
            "started_at": pa.Column(pl.Datetime("us")),
            "duration_seconds": _figure(),
            "resolved_scenario": text(),
            "seed": pa.Column(pl.Int64, nullable=True),
            "versions": text(),
            "prefect_run_id": text(nullable=True),
            "warnings": _texts,
        }
    ),
    "parameters": table({**_RUN, "key": text(), "value": text()}, unique("key")),
    "inputs": table(
        {
            **_RUN,
            "name": text(),
            "sha256": text(),
            "origin": text(),
            "row_count": _integer,
            "notes": _texts,
        },
        unique("name"),
    ),
    "metrics": table(
        {
            **_RUN,
            "model": text(),
            "metric": text(),
            "meaning": text(),
            "unit": text(),
            "date_convention": text(),
        },
        unique("metric"),
    ),
    "results": table(
        {
            **_RUN,
            "model": text(),
            "metric": text(),
            "segment": text(),
            "year": _integer,
            "statistic": text(),
            "value": _figure(),
            "std_error": _figure(nullable=True),
            "unit": text(),
            "headline": pa.Column(pl.Int64, nullable=True),
        },
        unique("metric", "segment", "year", "statistic"),
    ),
    "avs_contributions": table(
        {
            **_BY_AGE,
            "labour_status": text(),
            "persons": _figure(),
            "contributions": _figure(),
        },
        unique("year", "sex", "age", "labour_status"),
        rule((_c("persons") >= 0) & (_c("contributions") >= 0), "negative"),
    ),
    "avs_pensions": table(
        {
            **_BY_AGE,
            "civil_status": text(),
            "residence": text(),
            "pensioners": _figure(),
            "pensions": _figure(),
        },
        unique("year", "sex", "age", "civil_status", "residence"),
        rule((_c("pensioners") >= 0) & (_c("pensions") >= 0), "negative"),
    ),
    "guarantee_by_member": table(
        {
            **_RUN,
            "member_id": text(),
            "year": _integer,
            "status": text(),
            **{name: _figure() for name in _MEMBER_FIGURES},
            "settlement": _figure(nullable=True),
        },
    ),
    "guarantee_statement": table(
        {
            **_RUN,
            "member_id": text(),
            "date": pa.Column(pl.Date),
            "payer": text(),
            "gross": _figure(nullable=True),
            "guaranteed": _figure(),
            "rate": _figure(),
            "value": _figure(nullable=True),
            "basis": text(nullable=True),
            "final_value": _figure(nullable=True),
            "final_basis": text(nullable=True),
        },
    ),
    "guarantee_member_costs": table(
        {**_RUN, "member_id": text(), "expected_cost": _figure(), "std_error": _figure()},
        unique("member_id"),
    ),
    "population_by_age": table(
        {
            **_BY_AGE,
            "basis": text(),
            "opening": _figure(nullable=True),
            "births": _figure(nullable=True),
            "deaths": _figure(nullable=True),
            "immigration": _figure(nullable=True),
            "emigration": _figure(nullable=True),
            "net_migration": _figure(nullable=True),
            "population": _figure(),
        },
        unique("year", "sex", "age"),
        rule(_c("population") >= 0, "negative population"),
        rule(
            (_c("opening") + _c("births") - _c("deaths") + _c("net_migration") - _c("population"))
            .abs()
            .le(1e-6),
            "a cohort's year does not balance",
        ),
    ),
}


def column_types(name: str) -> pl.Schema:
    return pl.Schema({key: column.dtype.type for key, column in TABLES[name].columns.items()})
