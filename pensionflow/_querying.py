"""Queries on the warehouse's views, answered as DataFrames."""

from pathlib import Path

import duckdb
import polars as pl

from schemas.errors import InputError
from warehouse import layout, queries
from warehouse.extracts import identifier


def sql(query: str, *, warehouse: str | Path | None = None) -> pl.DataFrame:
    """The answer to a query on the warehouse's views, such as `FROM runs`.

    Args:
        query: In DuckDB's SQL. Of several statements, the last gives the answer.
        warehouse: Its folder; by default PENSIONFLOW_WAREHOUSE, else ./pensionflow-data.

    Raises:
        InputError: If there is no warehouse there, or DuckDB refuses the query.
    """
    with queries.opened(layout.locate(warehouse)) as connection:
        try:
            if not connection.extract_statements(query):
                raise InputError('the query is empty; try "SELECT * FROM runs"')
            answer = connection.sql(query)
            return pl.DataFrame() if answer is None else as_frame(answer)
        except (duckdb.Error, pl.exceptions.ComputeError) as error:
            raise InputError(str(error)) from None


def as_frame(answer: duckdb.DuckDBPyRelation) -> pl.DataFrame:
    """A query's rows with DuckDB's types, even if there are none. This needs no PyArrow."""
    # Held in memory, the rows have distinct column names, and any error has been DuckDB's own.
    rows = answer.materialize()
    types = dict(zip(rows.columns, map(str, rows.types), strict=True))
    # Polars cannot import an interval, such as the time between two runs.
    if intervals := [name for name, kind in types.items() if kind == "INTERVAL"]:
        counted = ", ".join(f"epoch_us({name}) AS {name}" for name in map(identifier, intervals))
        rows = rows.project(f"* REPLACE ({counted})")
    return pl.DataFrame(rows).cast(dict.fromkeys(intervals, pl.Duration("us")))
