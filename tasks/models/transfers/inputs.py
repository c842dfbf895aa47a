"""The readers of a Swiss fund's files: its accounts, members, scales and retirees."""

from dataclasses import replace

import pandera.polars as pa
import polars as pl

from schemas.errors import InputError
from schemas.inputs import swiss_fund
from schemas.notes import Kind, note
from schemas.scenarios.transfers import TransfersScenario
from tasks.ingest import file_settings
from tasks.ingest.layout.columns import AGE, INDEX, SEX, YEAR, Column, Draft
from tasks.ingest.layout.records import schema_record_reader
from tasks.ingest.parsing import casts
from tasks.ingest.sources import Reader, Source, without_totals
from tasks.models.shared.swiss_fund.inputs import bases_sources
from tasks.models.transfers.vocabulary import VOCABULARY

_YEAR = replace(YEAR, dimension=False, as_of=True)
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
    """The table with an `age` column: the year less that of birth, or else the one given."""
    born = next((c.name for c in _BIRTHS if c.name in draft.headers), None)
    if "age" in draft.headers and (not born or "age" in (file_settings.current().columns or {})):
        return draft
    if born is None:
        raise InputError(
            f"{draft.cells.file}: no column for 'age', 'birth_year' or 'birth_date'; add one, or "
            f"name its header under {file_settings.key('columns')}"
        )
    year = pl.col(born).dt.year() if born == "birth_date" else pl.col(born)
    by_birth = (pl.col("year") - year).cast(pl.Int64)
    if "age" in draft.headers:
        return _with_age_by_birth(draft, by_birth, draft.headers[born])
    return replace(
        draft,
        frame=draft.frame.with_columns(age=by_birth),
        headers={**draft.headers, "age": draft.headers[born]},
        faults=[f._replace(column="age") if f.column == born else f for f in draft.faults],
    )


def _with_age_by_birth(draft: Draft, by_birth: pl.Expr, born: str) -> Draft:
    """The table with the ages that its births give, and a note where it states others.

    Payroll often gives the completed age, which is a year less until the birthday.
    """
    differs = (pl.col("age") != by_birth) & (pl.col("age") != casts.TOTAL_AGE)
    if (rows := draft.frame.filter(differs)).is_empty():
        return draft
    frame = draft.frame.with_columns(age=pl.when(differs).then(by_birth).otherwise("age"))
    return draft.with_frame(frame).noting(
        note(
            Kind.DATA,
            "age_differs_from_birth",
            None,
            "row {rows}: {age!r} is not the year less that of {born!r}, which is taken as the "
            "age. Set {key} to read the stated one.",
            rows=draft.cells.rows_at(rows[INDEX]),
            age=draft.headers["age"],
            born=born,
            key=file_settings.key("columns.age"),
        )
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
    if scenario.retirees:
        files |= bases_sources(scenario.mortality, scenario.survivor_pension)
    return files
