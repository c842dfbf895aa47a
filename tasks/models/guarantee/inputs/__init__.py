"""The inputs of the `guarantee` model: a plan's files, and the law's built-in tables.

Columns that are not named here, such as members' names, are not read.
"""

from pathlib import Path

from schemas.inputs import guarantee as tables
from schemas.scenarios.guarantee import GuaranteeScenario
from tasks.ingest.layout.columns import Column
from tasks.ingest.parsing import casts
from tasks.ingest.sources import Source, built_in, plain_reader
from tasks.models.guarantee.inputs import columns, extract
from tasks.models.shared import article_24, curves, markets
from tasks.models.shared.life_tables import basis

# The folder `data` lies beside this package.
_BESIDE_DATA = str(Path(__file__).parent)
# By scenario key.
READERS = {
    "members": extract.members_reader(columns.reader(tables.MEMBERS, *columns.MEMBERS)),
    "contributions": columns.reader(tables.CONTRIBUTIONS, *columns.CONTRIBUTIONS, history=True),
    "opening_balances": extract.balances_reader(
        columns.reader(tables.OPENING_BALANCES, *columns.OPENING_BALANCES)
    ),
}
SOURCES = {
    "plan.law": built_in(_BESIDE_DATA, "article-24-rules.csv", plain_reader(tables.RULES)),
    "plan.pivot_index": built_in(
        _BESIDE_DATA,
        "pivot-index.csv",
        plain_reader(tables.PIVOT_INDEX, Column("month", casts.day)),
    ),
}


def sources(scenario: GuaranteeScenario) -> dict[str, Source]:
    """The inputs of a guarantee scenario by name: the law's tables, and the user's files."""
    paths = {
        "members": scenario.members,
        "contributions": scenario.contributions,
        "opening_balances": scenario.opening_balances,
    }
    stated = {key: Source(path, READERS[key]) for key, path in paths.items() if path}
    if scenario.mortality:
        stated |= basis.sources(scenario.mortality)
    if scenario.ias19:
        stated |= curves.sources("ias19.discount_rate", scenario.ias19.discount_rate)
    law = SOURCES if scenario.members else {"plan.law": SOURCES["plan.law"]}
    return article_24.sources(scenario.legal_rate) | law | stated | markets.sources(scenario.market)
