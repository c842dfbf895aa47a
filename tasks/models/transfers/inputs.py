"""The readers of a Swiss fund's files: its accounts, members, scales and retirees."""

from dataclasses import replace

import pandera.polars as pa
import polars as pl

from schemas.errors import InputError
from schemas.inputs import swiss_fund
from schemas.scenarios.mortality import Mortality
from schemas.scenarios.transfers import TransfersScenario
from tasks.ingest.layout.columns import AGE, SEX, YEAR, Column, Draft
from tasks.ingest.layout.records import schema_record_reader
from tasks.ingest.parsing import casts
from tasks.ingest.sources import Reader, Source, without_totals
from tasks.models.shared.life_tables import basis
from tasks.models.transfers.vocabulary import VOCABULARY

_YEAR = replace(YEAR, dimension=False)
_SEX = replace(SEX, dimension=False)
_BIRTHS = (
    Column("birth_date", casts.full_date, required=False),
    Column("birth_year", casts.year, required=False),
)
_RATES = ("_rate", "wage_growth", "inflation", "indexation")


def _reader(
    schema: pa.DataFrameSchema, *special: Column, personal: bool = False, any_unit: bool = False
) -> Reader:
    """A reader of the schema's columns, which takes those that hold rates as fractions."""
    rates = [name for name in schema.columns if name.endswith(_RATES)]
    return schema_record_reader(
        schema,
        *special,
        fractions=rates,
        personal=personal,
        any_unit=any_unit,
        vocabulary=VOCABULARY,
    )


def _reader_by_age(schema: pa.DataFrameSchema, *special: Column) -> Reader:
    """A reader of members, whose age may also come from `birth_date` or `birth_year`."""
    stated = _reader(
        schema, replace(AGE, required=False), *_BIRTHS, *special, personal=True, any_unit=True
    )
    return without_totals(
        replace(stated, read=lambda data, file: _with_age(stated.read(data, file)))
    )


def _with_age(draft: Draft) -> Draft:
    """The table with an `age` column: the one given, or else the year less that of birth."""
    if "age" in draft.headers:
        return draft
    if (born := next((c.name for c in _BIRTHS if c.name in draft.headers), None)) is None:
        raise InputError(
            f"{draft.cells.file}: no column for 'age', 'birth_year' or 'birth_date'; add one"
        )
    year = pl.col(born).dt.year() if born == "birth_date" else pl.col(born)
    return replace(
        draft,
        frame=draft.frame.with_columns(age=(pl.col("year") - year).cast(pl.Int64)),
        headers={**draft.headers, "age": draft.headers[born]},
        faults=[f._replace(column="age") if f.column == born else f for f in draft.faults],
    )


_ANY_SEX = replace(_SEX, required=False)
_STARTS = Column("from_age", casts.whole), Column("from_year", casts.year, required=False)
_EXACT_AGE = replace(AGE, kind=casts.exact_age)
# By scenario key.
READERS = {
    "accounts": _reader(swiss_fund.ACCOUNTS, _YEAR, any_unit=True),
    "members": _reader_by_age(swiss_fund.MEMBERS, _YEAR, _ANY_SEX),
    "scales": _reader(swiss_fund.SCALES, _ANY_SEX, *_STARTS),
    "retirees": without_totals(
        _reader(swiss_fund.RETIREES, _YEAR, _SEX, _EXACT_AGE, personal=True, any_unit=True)
    ),
}


def sources(scenario: TransfersScenario) -> dict[str, Source]:
    """The input files of a scenario by input name, with a life table if it has retirees."""
    files = {
        key: Source(path, reader)
        for key, reader in READERS.items()
        if (path := getattr(scenario, key))
    }
    return files | (basis.sources(scenario.mortality or Mortality()) if scenario.retirees else {})
