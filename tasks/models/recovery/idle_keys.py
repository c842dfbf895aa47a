"""Notes that say why a stated key of a recovery scenario has no effect."""

from collections.abc import Iterator

from schemas.notes import Kind, Note, note
from schemas.scenarios.recovery import RecoveryScenario
from tasks.models.base import stated_keys, unused_with, unused_without
from tasks.models.recovery.inputs import needs_life_table

_OF_PEOPLE = ("retirement_rates", "exit_rates", "active_mortality", "entrants", "conversion_step")
_OF_DYNAMIC_FUNDS = ("exit_rate", "entry_rate", "membership_growth", "wage_growth", "inflation")
_OF_RETIREMENTS = ("conversion_rate", "actuarial_conversion_rate", "lump_sum_share")
_FROM_MEMBERS = ("active_capital", "insured_salaries", "mandatory_share")
_FROM_PENSIONERS = ("pensioner_capital", "pensions")
_OF_TOTALS = (
    "retirement_rate",
    "entry_rate",
    "actuarial_conversion_rate",
    "pensioner_duration",
    "longevity_rate",
)


def notes(scenario: RecoveryScenario) -> Iterator[Note]:
    """The notes on the keys that this kind of fund, or this plan, has no use for."""
    fund = scenario.fund

    def stated(*keys: str) -> list[str]:
        return stated_keys(fund, keys, "fund.")

    if scenario.members:
        yield from unused_with("members", None, stated(*_FROM_MEMBERS))
    else:
        yield from unused_without("members", stated(*_OF_PEOPLE))
        yield from _of_retirements(scenario)
    if scenario.pensioners:
        yield from unused_with("pensioners", None, stated(*_FROM_PENSIONERS))
    if scenario.projects_people:
        yield from unused_with("members", None, stated(*_OF_TOTALS))
    elif fund.evolution == "static":
        idle = stated(*_OF_DYNAMIC_FUNDS, *(_OF_PEOPLE if scenario.members else ()))
        yield from unused_with("fund.evolution", fund.evolution, idle)
    if not scenario.simulation and "fluctuation_reserve" in scenario.model_fields_set:
        yield from unused_without("simulation", ["fluctuation_reserve"])
    for stage in scenario.measures.stages:
        if not stage.measures.schedules:
            yield note(
                Kind.UNUSED,
                "stage_without_measures",
                stage.key,
                "`{key}` is not used, since it has no measure.",
                key=stage.key,
            )


def _of_retirements(scenario: RecoveryScenario) -> list[Note]:
    """The notes on the keys that value new pensions, in a fund of totals."""
    fund = scenario.fund
    of_life_table = stated_keys(scenario, ["mortality", "survivor_pension"])
    if not fund.has_retirements:
        idle = stated_keys(fund, _OF_RETIREMENTS, "fund.") + of_life_table
        return unused_without("fund.retirement_rate", idle)
    if fund.plan == "defined_benefit":
        return unused_with("fund.plan", fund.plan, of_life_table)
    if not needs_life_table(scenario):
        return unused_with("fund.actuarial_conversion_rate", None, of_life_table)
    return []
