"""The reader of a points scheme's members. Columns that are not named here are left behind."""

from dataclasses import replace

import polars as pl

from schemas.inputs.points import MEMBERS
from tasks.ingest.layout.columns import AGE, SEX, Column
from tasks.ingest.layout.records import schema_record_reader
from tasks.ingest.parsing import casts
from tasks.ingest.parsing.vocabulary import LABELS
from tasks.ingest.sources import without_totals

_STATUS = casts.matching({name: name for name in LABELS["status"]})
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


READER = without_totals(schema_record_reader(MEMBERS, *_COLUMNS, personal=True))
