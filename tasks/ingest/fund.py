"""Readers of a Swiss fund's files. Columns that are not named here are left behind."""

from dataclasses import replace

import pandera.polars as pa
import polars as pl

from schemas import fund_inputs as tables
from schemas.errors import InputError
from tasks.ingest import casts
from tasks.ingest.cells import ROW
from tasks.ingest.columns import AGE, SEX, YEAR, Column, Draft, cast
from tasks.ingest.sources import BUILT_IN, Reader, Source, plain_reader
from tasks.ingest.tables import read_cells

_YEAR = replace(YEAR, dimension=False)
_SEX = replace(SEX, dimension=False)
_RATES = ("_rate", "wage_growth", "inflation", "indexation")


def numbered(data: bytes, file: str, schema: pa.DataFrameSchema, *special: Column) -> Draft:
    """The schema's columns and each row's number. A column that may be empty may be absent."""
    columns = {
        name: Column(
            name,
            casts.text
            if column.dtype.type == pl.String
            else casts.fraction
            if name.endswith(_RATES)
            else casts.count,
            required=not column.nullable,
        )
        for name, column in schema.columns.items()
        if name != "row"
    } | {column.name: column for column in special}
    draft = cast(read_cells(data, file, list(columns.values())), list(columns.values()))
    absent = {
        name: pl.lit(None, column.dtype.type)
        for name, column in schema.columns.items()
        if name not in (*draft.headers, "row")
    }
    rows = draft.cells.frame.get_column(ROW, default=None)
    numbers = pl.int_range(1, pl.len() + 1) if rows is None else rows.cast(pl.Int64)
    return draft.with_frame(draft.frame.with_columns(row=numbers, **absent))


def by_age(data: bytes, file: str, schema: pa.DataFrameSchema, *special: Column) -> Draft:
    """Without `age`, it is the year less that of `birth_date` or `birth_year`."""
    births = (
        Column("birth_date", casts.full_date, required=False),
        Column("birth_year", casts.year, required=False),
    )
    draft = numbered(data, file, schema, replace(AGE, required=False), *births, *special)
    draft = replace(draft, personal=True)
    if "age" in draft.headers:
        return draft
    if (born := next((c.name for c in births if c.name in draft.headers), None)) is None:
        raise InputError(f"{file}: no column for 'age', 'birth_year' or 'birth_date'; add one")
    year = pl.col(born).dt.year() if born == "birth_date" else pl.col(born)
    return replace(
        draft,
        frame=draft.frame.with_columns(age=(pl.col("year") - year).cast(pl.Int64)),
        headers={**draft.headers, "age": draft.headers[born]},
        faults=[f._replace(column="age") if f.column == born else f for f in draft.faults],
    )


def _accounts(data: bytes, file: str) -> Draft:
    return numbered(data, file, tables.ACCOUNTS, _YEAR)


def _members(data: bytes, file: str) -> Draft:
    return by_age(data, file, tables.MEMBERS, _YEAR, replace(_SEX, required=False))


def _scales(data: bytes, file: str) -> Draft:
    starts = Column("from_age", casts.whole), Column("from_year", casts.year, required=False)
    return numbered(data, file, tables.SCALES, replace(_SEX, required=False), *starts)


def _retirees(data: bytes, file: str) -> Draft:
    age = replace(AGE, kind=casts.fraction)
    return replace(numbered(data, file, tables.RETIREES, _YEAR, _SEX, age), personal=True)


# By scenario key.
READERS = {
    "accounts": Reader(_accounts, tables.ACCOUNTS),
    "members": Reader(_members, tables.MEMBERS),
    "scales": Reader(_scales, tables.SCALES),
    "retirees": Reader(_retirees, tables.RETIREES),
}
LAW = Source(BUILT_IN / "lpp.csv", plain_reader(tables.LAW))
