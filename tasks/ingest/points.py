"""The reader of a points scheme's members. Columns that are not named here are left behind."""

from dataclasses import replace

import polars as pl

from schemas.points import MEMBERS
from tasks.ingest import casts
from tasks.ingest.columns import AGE, SEX, Column, Draft
from tasks.ingest.fund import numbered
from tasks.ingest.sources import Reader

_STATUS = casts.matching(
    {
        "active": "acti(f|ve)s?|cotisante?s?",
        "deferred": "deferred|radiee?s?|differee?s?|inacti(f|ve)s?",
        "pensioner": "pensioners?|retired|retraitee?s?",
        "survivor": "survivors?|reversions?|reversataires?|veu(f|ve)s?",
    }
)
_COLUMNS = (
    Column(
        "status", casts.labels(_STATUS, pl.String, "write active, deferred, pensioner or survivor")
    ),
    replace(SEX, dimension=False),
    replace(AGE, required=False),
    Column("birth_year", casts.year, required=False),
    Column("birth_date", casts.full_date, required=False),
    Column("count", casts.count, required=False),
    Column("points", casts.count),
    Column("points_bought", casts.count, required=False),
)


def _read(data: bytes, file: str) -> Draft:
    return replace(numbered(data, file, MEMBERS, *_COLUMNS), personal=True)


READER = Reader(_read, MEMBERS, _COLUMNS)
