"""The readers of a Swiss fund's members, its pensioners, and its table of spouses.

Columns that are not named here, such as people's names, are not read.
"""

from dataclasses import replace
from pathlib import Path

import pandera.polars as pa
import polars as pl

from schemas.errors import InputError
from schemas.inputs import fund_members as tables
from schemas.notes import Kind, Note, note
from schemas.scenarios.mortality import Mortality, SpousePension
from tasks.ingest import file_settings
from tasks.ingest.cells import header_list
from tasks.ingest.layout.columns import AGE, SEX, Column, Draft
from tasks.ingest.layout.records import schema_record_reader
from tasks.ingest.parsing import casts
from tasks.ingest.sources import Reader, Source
from tasks.models.shared.life_tables import basis
from tasks.models.shared.swiss_fund import law
from tasks.models.shared.swiss_fund.vocabulary import SUPPLEMENT, VOCABULARY

SPOUSES_KEY = "survivor_pension.table"
_SEX = replace(SEX, dimension=False)
_BIRTH = ("birth_date", "birth_year")


def _birth(prefix: str = "") -> tuple[Column, Column]:
    """The columns of a date and a year of birth."""
    return (
        Column(f"{prefix}birth_date", casts.full_date, required=False),
        Column(f"{prefix}birth_year", casts.year, required=False),
    )


def _words(name: str, words: tuple[str, ...], *, required: bool) -> Column:
    """A column whose cells hold one of these words, or a translation of it."""
    read = casts.matching({word: word.replace("_", " ") for word in words})
    kind = casts.labels(read, pl.String, f"write one of {', '.join(words)}")
    return Column(name, kind, required=required)


def _people(schema: pa.DataFrameSchema, *special: Column, either: list[tuple[str, str]]) -> Reader:
    """The reader of a file of people, which must have a column of each pair in `either`."""
    reader = schema_record_reader(
        schema,
        *_birth(),
        replace(_SEX, required=False),
        *special,
        personal=True,
        vocabulary=VOCABULARY,
    )

    def read(data: bytes, file: str) -> Draft:
        draft = reader.read(data, file)
        for first, second in either:
            if first not in draft.headers and second not in draft.headers:
                raise InputError(
                    f"{file}: no column for {first!r} or {second!r}; add one, or name its header "
                    f"as {file_settings.key('columns')}.{first}"
                )
        if "member_id" in draft.headers:
            # Rows that each have an identifier are single people, so no count is missing.
            notes = [each for each in draft.cells.notes if each.code != "no_count_column"]
            draft = replace(draft, cells=replace(draft.cells, notes=notes))
        return draft.noting(*_unread_supplements(draft))

    return replace(reader, read=read)


def _unread_supplements(draft: Draft) -> list[Note]:
    """A note if a file of pensions has a column, such as a cost-of-living supplement, unread."""
    headers = [header for header in draft.unread if VOCABULARY.has_stem(SUPPLEMENT, header)]
    if "pension" not in draft.headers or not headers:
        return []
    return [
        note(
            Kind.DATA,
            "pension_supplement_not_read",
            None,
            "only {pension!r} is valued, and not {headers}. Add to it whatever else is owed.",
            pension=draft.headers["pension"],
            headers=header_list(headers),
        )
    ]


# By scenario key.
READERS = {
    "members": _people(
        tables.MEMBERS,
        Column("insured_salary", casts.count, required=False, yearly=True, dated=True),
        Column("savings", casts.count, usual_below=2_000_000, dated=True),
        Column("lpp_savings", casts.count, required=False, usual_below=500_000, dated=True),
        either=[_BIRTH, ("salary", "insured_salary")],
    ),
    "pensioners": _people(
        tables.PENSIONERS,
        _words("kind", tables.PENSION_KINDS, required=True),
        _words("civil_status", tables.CIVIL_STATUSES, required=False),
        Column("end_age", casts.whole, required=False),
        *_birth("spouse_"),
        either=[_BIRTH],
    ),
    SPOUSES_KEY: schema_record_reader(
        tables.SPOUSES,
        _SEX,
        AGE,
        *(Column(name, casts.exact_age, required=False) for name in ("spouse_age", "age_gap")),
        fractions=["married_share"],
        vocabulary=VOCABULARY,
    ),
}


def bases_sources(
    mortality: Mortality | None, survivor_pension: SpousePension | None
) -> dict[str, Source]:
    """The inputs of the technical bases by name: the life table, and any table of spouses."""
    found = basis.sources(mortality or Mortality())
    if survivor_pension and survivor_pension.table:
        found[SPOUSES_KEY] = Source(survivor_pension.table, READERS[SPOUSES_KEY])
    return found


def sources(
    *,
    members: Path | None,
    pensioners: Path | None,
    mortality: Mortality | None,
    survivor_pension: SpousePension | None,
) -> dict[str, Source]:
    """The inputs of a balance sheet by name: the people, the bases and the law."""
    paths = {"members": members, "pensioners": pensioners}
    people = {key: Source(path, READERS[key]) for key, path in paths.items() if path}
    return people | bases_sources(mortality, survivor_pension) | law.SOURCES | law.MINIMUM
