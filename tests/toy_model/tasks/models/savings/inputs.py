"""The input of the `savings` model: its file of deposits."""

from schemas.scenarios.savings import SavingsScenario

from schemas.checks import number, table, unique
from schemas.inputs.common import YEAR
from tasks.ingest.layout.columns import Column
from tasks.ingest.parsing import casts
from tasks.ingest.sources import Source, plain_reader

_DEPOSITS = table({"year": YEAR, "deposit": number(0, 1e9, "write zero or more")}, unique("year"))
_READER = plain_reader(_DEPOSITS, Column("deposit", casts.count))


def sources(scenario: SavingsScenario) -> dict[str, Source]:
    """The scenario's files, by their key."""
    return {"deposits": Source(scenario.deposits, _READER)}
