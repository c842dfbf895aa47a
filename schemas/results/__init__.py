"""The tables that a run lands. Their columns and types are the warehouse's format.

Each module here has its `TABLES`, so a model with detail tables only adds a module.
"""

import pkgutil
from importlib import import_module

import pandera.polars as pa
import polars as pl

TABLES: dict[str, pa.DataFrameSchema] = {
    name: schema
    for module in pkgutil.iter_modules(__path__)
    for name, schema in import_module(f"{__name__}.{module.name}").TABLES.items()
}


def column_types(name: str) -> pl.Schema:
    """The columns of a stored table, with their Polars types."""
    return pl.Schema({key: column.dtype.type for key, column in TABLES[name].columns.items()})
