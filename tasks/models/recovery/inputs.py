"""The tables that a recovery run reads: the law, and sometimes a life table and the people."""

from schemas.scenarios.recovery import RecoveryScenario
from tasks.ingest.sources import Source
from tasks.models.shared import markets
from tasks.models.shared.swiss_fund import inputs, law


def sources(scenario: RecoveryScenario) -> dict[str, Source]:
    """The input files of a scenario, by input name."""
    found = law.SOURCES | markets.sources(scenario.market)
    if scenario.members:
        return found | inputs.sources(
            members=scenario.members,
            pensioners=scenario.pensioners,
            mortality=scenario.mortality,
            survivor_pension=scenario.survivor_pension,
        )
    if scenario.mortality or needs_life_table(scenario):
        return found | inputs.bases_sources(scenario.mortality, scenario.survivor_pension)
    return found


def needs_life_table(scenario: RecoveryScenario) -> bool:
    """Whether a fund's totals take their actuarial conversion rate from a life table."""
    fund = scenario.fund
    converts = fund.has_retirements and fund.plan == "defined_contribution"
    return converts and not fund.actuarial_conversion_rate
