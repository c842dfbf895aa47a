"""The input files of a points scheme, and their readers.

Columns that are not named here are dropped, since they may be personal data.
"""

from dataclasses import replace

import polars as pl

from schemas.inputs.points import HISTORY, MEMBERS
from schemas.scenarios.mortality import Mortality
from schemas.scenarios.points import PointsScenario
from tasks.ingest.layout.columns import AGE, SEX, YEAR, Column
from tasks.ingest.layout.records import schema_record_reader
from tasks.ingest.parsing import casts
from tasks.ingest.sources import Source, without_totals
from tasks.models.points.vocabulary import HISTORY_VOCABULARY, VOCABULARY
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
HISTORY_READER = schema_record_reader(
    HISTORY,
    replace(YEAR, dimension=False),
    # A point's price has up to five decimals, so 1.234 is no thousand.
    Column("purchase_price", casts.fraction, "purchase price (en |in )?eur(os?)?"),
    Column("service_value", casts.fraction, "service value (en |in )?eur(os?)?"),
    Column("call_rate", casts.fraction, required=False),
    Column("wage_index", casts.count, required=False),
    vocabulary=HISTORY_VOCABULARY,
)


def sources(scenario: PointsScenario) -> dict[str, Source]:
    """The files that a scenario reads, by input name."""
    found = markets.sources(scenario.market)
    if scenario.members:
        found["members"] = Source(scenario.members, READER)
        found |= basis.sources(scenario.mortality or Mortality())
    if scenario.history:
        found["history"] = Source(scenario.history, HISTORY_READER)
    return found
