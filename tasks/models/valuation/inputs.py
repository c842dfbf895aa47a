"""The inputs of a valuation: the fund's files, the law, and the yields behind the FRP 4 limit."""

from dataclasses import replace

from schemas.inputs.fund_members import DATED_FIGURES
from schemas.inputs.yields import YIELD_SERIES
from schemas.scenarios.valuation import ValuationScenario
from tasks.ingest.layout.columns import Column, Draft, cast, find
from tasks.ingest.layout.sheets import read_cells
from tasks.ingest.parsing import casts, units
from tasks.ingest.sources import Reader, Source, built_in, plain_reader
from tasks.models.shared.swiss_fund import inputs

YIELDS_KEY, LIMITS_KEY = "limits.yields", "law_limits"
_DATE = Column("date", casts.day, "month|mese|time period|observation date")
# FRED heads its column with the name of the OECD's series for Switzerland.
_YIELD = Column("yield", casts.fraction, "rendite|rendement|rendimento|obs value|irltlt01chm156n")


def _read_yields(data: bytes, file: str) -> Draft:
    """A draft of yields as fractions. Publishers give percent, and our own header fractions."""
    cells = read_cells(data, file, [_DATE, _YIELD])
    header = find(cells, _YIELD) or ""
    as_written = casts.plain(header) == _YIELD.name or units.scale(header)
    return cast(cells, [_DATE, _YIELD if as_written else replace(_YIELD, kind=casts.percent)])


YIELDS = Reader(_read_yields, YIELD_SERIES, [_DATE, _YIELD])
LIMITS = built_in(__file__, "limits.csv", plain_reader(DATED_FIGURES))


def sources(scenario: ValuationScenario) -> dict[str, Source]:
    """The inputs of a valuation by name."""
    found = inputs.sources(
        members=scenario.members,
        pensioners=scenario.pensioners,
        mortality=scenario.mortality,
        survivor_pension=scenario.survivor_pension,
    )
    if scenario.limits.yields:
        found[YIELDS_KEY] = Source(scenario.limits.yields, YIELDS)
    return found | {LIMITS_KEY: LIMITS}
