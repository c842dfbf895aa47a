"""The tables that a recovery run reads: the law's figures, and sometimes a life table."""

from schemas.scenarios.mortality import Mortality
from schemas.scenarios.recovery import RecoveryScenario
from tasks.ingest.sources import Source
from tasks.models.shared import markets
from tasks.models.shared.life_tables import basis
from tasks.models.shared.swiss_fund import law


def sources(scenario: RecoveryScenario) -> dict[str, Source]:
    """The input files of a scenario, by input name."""
    table = scenario.mortality or life_table(scenario)
    return law.SOURCES | (basis.sources(table) if table else {}) | markets.sources(scenario.market)


def life_table(scenario: RecoveryScenario) -> Mortality | None:
    """The life table that gives the actuarial conversion rate, or None if none is needed."""
    fund = scenario.fund
    if not fund.has_retirements or fund.actuarial_conversion_rate or fund.plan == "defined_benefit":
        return None
    return scenario.mortality or Mortality()
