"""The input files of a points scheme, and the reader of its members.

Columns that are not named here are dropped, since they may be personal data.
"""

from dataclasses import replace

import polars as pl

from schemas.inputs.points import MEMBERS
from schemas.scenarios.mortality import Mortality
from schemas.scenarios.points import PointsScenario
from tasks.ingest.layout.columns import AGE, SEX, Column
from tasks.ingest.layout.records import schema_record_reader
from tasks.ingest.parsing import casts
from tasks.ingest.sources import Source, without_totals
from tasks.models.points.vocabulary import VOCABULARY
from tasks.models.shared import markets
from tasks.models.shared.life_tables import basis

_STATUS = casts.matching({name: name for name in VOCABULARY.labels["status"]})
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


READER = without_totals(
    schema_record_reader(MEMBERS, *_COLUMNS, personal=True, vocabulary=VOCABULARY)
)


def sources(scenario: PointsScenario) -> dict[str, Source]:
    """The files that a scenario reads, by input name: its members and their life table, if any."""
    if scenario.members is None:
        return markets.sources(scenario.market)
    life_table = basis.sources(scenario.mortality or Mortality())
    return {"members": Source(scenario.members, READER), **life_table} | markets.sources(
        scenario.market
    )
