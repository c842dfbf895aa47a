"""The refusal of a recovery scenario whose keys conflict, or lack one that they need."""

from collections.abc import Iterator

from schemas.errors import InputError
from schemas.scenarios.recovery import RecoveryScenario
from schemas.scenarios.recovery_fund import Fund
from schemas.scenarios.recovery_measures import Measures


def _stated(prefix: str, **values: object) -> list[str]:
    """The dotted keys of those arguments that have a value."""
    return [prefix + key for key, value in values.items() if value is not None]


def absent_keys(prefix: str, **values: object) -> list[str]:
    """The dotted keys of those arguments that have no value."""
    return [prefix + key for key, value in values.items() if value is None]


def require_consistent(scenario: RecoveryScenario) -> None:
    """Refuse keys that the type of plan cannot have, and measures with nothing to act on."""
    fund, measures = scenario.fund, scenario.measures
    misplaced = _keys_of_other_plan(fund, measures)
    if faults := [
        *(f"{key}: a {fund.plan} plan has none; remove it, or set fund.plan" for key in misplaced),
        *_missing_for_measures(scenario, misplaced),
        *_missing_for_fund(scenario),
    ]:
        raise InputError("\n".join(faults))


def require_shadow(scenario: RecoveryScenario, *, keeps_shadow: bool) -> None:
    """Refuse a cut of the interest on LPP savings where none are known."""
    for key, measures in scenario.measures.by_key.items():
        if measures.minimum_rate_cut and not keeps_shadow:
            raise InputError(
                f"{key}.minimum_rate_cut: needs fund.mandatory_share, or lpp_savings in `members`; "
                "add it"
            )


def _keys_of_other_plan(fund: Fund, measures: Measures) -> list[str]:
    """The stated keys that only the other type of plan can have."""
    if fund.plan == "defined_benefit":
        keys = _stated(
            "fund.",
            credited_rate=fund.credited_rate,
            conversion_rate=fund.conversion_rate,
            actuarial_conversion_rate=fund.actuarial_conversion_rate,
            interest_policy=fund.interest_policy,
            mandatory_share=fund.mandatory_share,
        )
        for key, each in measures.by_key.items():
            keys += _stated(
                f"{key}.", credited_rate=each.credited_rate, conversion_rate=each.conversion_rate
            )
        return keys
    keys = _stated("fund.", accrual_rate=fund.accrual_rate, active_duration=fund.active_duration)
    for key, each in measures.by_key.items():
        keys += _stated(f"{key}.", accrual_rate=each.accrual_rate)
    return keys


def _missing_for_measures(scenario: RecoveryScenario, misplaced: list[str]) -> Iterator[str]:
    """An error message for each key that a measure needs, and that is left out."""
    fund, measures = scenario.fund, scenario.measures
    retiring = scenario.members if scenario.projects_people else fund.retirement_rate
    lacking = {
        "pensioner_contribution": absent_keys(
            "fund.", pensions=scenario.pensioners or scenario.projects_people or fund.pensions
        ),
        "conversion_rate": absent_keys(
            "fund.", retirement_rate=retiring, conversion_rate=fund.conversion_rate
        ),
        "risk_benefit_cut": absent_keys("fund.", risk_cost_rate=fund.risk_cost_rate),
        "accrual_rate": absent_keys(
            "fund.", accrual_rate=fund.accrual_rate, savings_credit_rate=fund.savings_credit_rate
        ),
    }
    for prefix, each in measures.by_key.items():
        for key in each.schedules:
            if lacking.get(key) and f"{prefix}.{key}" not in misplaced:
                yield f"{prefix}.{key}: needs {' and '.join(lacking[key])}; add it"


def _missing_for_fund(scenario: RecoveryScenario) -> Iterator[str]:
    """An error message for each key that the fund's other keys need, and that is left out."""
    fund, measures = scenario.fund, scenario.measures
    if fund.savings_credits and not scenario.members:
        yield "fund.savings_credits: needs `members`; for totals, state savings_credit_rate"
    elif fund.exit_rates and not scenario.members:
        yield "fund.exit_rates: needs `members`; for totals, state exit_rate"
    credits = fund.savings_credits or fund.savings_credit_rate
    if fund.savings_contribution_rate and credits is None:
        yield "fund.savings_credit_rate: missing; without it the contributions are all profit"
    if fund.plan == "defined_benefit":
        if scenario.members:
            yield "members: only savings accounts are projected; state a defined benefit's totals"
        if measures.technical_rate and fund.active_duration is None:
            yield "measures.technical_rate: defined benefits need fund.active_duration; add it"
    elif fund.has_retirements and fund.conversion_rate is None:
        yield "fund.conversion_rate: missing; members retire, so add it"
