"""Keys that cannot work as stated, and what a run assumes where a key is left out."""

from collections.abc import Iterator

from schemas.errors import InputError
from schemas.recovery import Fund, Measures, RecoveryScenario, Terms

# A measure, and the fund's keys without which it would have nothing to act on.
_NEEDS = {
    "pensioner_contribution": ("pensions",),
    "conversion_rate": ("retirement_rate", "conversion_rate"),
    "risk_benefit_cut": ("risk_cost_rate",),
    "accrual_rate": ("accrual_rate", "savings_credit_rate"),
}
_ONLY_DYNAMIC = ("exit_rate", "entry_rate", "membership_growth", "wage_growth", "inflation")
_ZERO_IF_ABSENT = (
    *("membership_growth", "lump_sum_share", "indexation", "longevity_rate", "cost_rate"),
    *("risk_contribution_rate", "risk_cost_rate"),
)
_NOT_IN = {
    "defined_benefit": ("credited_rate", "conversion_rate", "actuarial_conversion_rate"),
    "defined_contribution": ("accrual_rate", "active_duration"),
}


def stated(measures: Measures) -> dict[str, Terms]:
    """The measures with no stage on, then each stage's, by their dotted key."""
    stages = {f"measures.{name}": stage for name, (stage, *_) in measures.stages.items()}
    return {"measures": measures, **stages}


def require_meaningful(scenario: RecoveryScenario) -> None:
    if faults := list(_faults(scenario.fund, scenario.measures)):
        raise InputError("\n".join(faults))


def _faults(fund: Fund, measures: Measures) -> Iterator[str]:
    for prefix, section in {"fund": fund, **stated(measures)}.items():
        for key in _NOT_IN[fund.plan]:
            if getattr(section, key, None) is not None:
                yield f"{prefix}.{key}: a {fund.plan} plan has none; remove it, or set fund.plan"
    for prefix, terms in stated(measures).items():
        for key, needs in _NEEDS.items():
            missing = [f"fund.{need}" for need in needs if getattr(fund, need) is None]
            if getattr(terms, key) is not None and missing and key not in _NOT_IN[fund.plan]:
                yield f"{prefix}.{key}: needs {' and '.join(missing)}; add it"
    if fund.plan == "defined_benefit":
        if measures.technical_rate and fund.active_duration is None:
            yield "measures.technical_rate: defined benefits need fund.active_duration; add it"
    elif any((fund.retirement_rate or {}).values()) and fund.conversion_rate is None:
        yield "fund.conversion_rate: missing; members retire, so add it"


def doubts(scenario: RecoveryScenario) -> list[str]:
    return [*_assumed(scenario), *_unused(scenario), *_implausible(scenario.fund)]


def _assumed(scenario: RecoveryScenario) -> Iterator[str]:
    fund = scenario.fund
    if fund.credited_rate is None and fund.plan == "defined_contribution" and fund.active_capital:
        yield (
            "fund.credited_rate is not stated: with no measure in force the actives get the "
            f"technical rate of {fund.technical_rate:.2%}, and their burden is counted from it."
        )
    absent = [key for key in _ZERO_IF_ABSENT if getattr(fund, key) is None]
    if fund.evolution == "dynamic" and absent:
        yield f"Not stated under fund, so taken as zero: {', '.join(absent)}."
    if scenario.measures.technical_rate:
        if fund.pensioner_duration is None:
            yield (
                "fund.pensioner_duration is assumed to be 10 years, which is Furrer's rule of "
                "thumb: half a point less on the technical rate costs about 5%."
            )
        if len(fund.actuarial_conversion_rate or {}) == 1:
            yield "The technical rate changes and fund.actuarial_conversion_rate does not."
    if reserve := fund.employer_reserve.without_waiver:
        yield (
            f"Art. 44 OPP 2: the employer's reserve without waiver ({reserve:,.10g}) is taken out "
            f"of fund.assets, which leaves {fund.assets - reserve:,.10g} available."
        )


def _unused(scenario: RecoveryScenario) -> Iterator[str]:
    fund, last = scenario.fund, scenario.years.last
    keys = [f"fund.{key}" for key in _ONLY_DYNAMIC if getattr(fund, key) is not None]
    if fund.evolution == "static" and keys:
        yield f"Not used, since the fund is static: {', '.join(keys)}."
    if not any((fund.retirement_rate or {}).values()):
        if fund.conversion_rate or fund.actuarial_conversion_rate:
            yield "With no fund.retirement_rate nobody retires, so conversion costs nothing."
    elif fund.actuarial_conversion_rate and (scenario.mortality or scenario.survivor_pension):
        yield "Not used beside fund.actuarial_conversion_rate: mortality, survivor_pension."
    for key in ("one_off_payment", "waiver"):
        if late := [year for year in getattr(scenario.measures, key) or {} if year > last]:
            yield f"measures.{key} of {late[0]} falls after the last year."


def _implausible(fund: Fund) -> Iterator[str]:
    if not 0.4 <= (ratio := fund.assets / fund.liabilities) <= 2:
        yield f"The assets are {ratio:.0%} of the liabilities. Are they in the same units?"
    if fund.active_capital and not 0.05 <= fund.insured_salaries / fund.active_capital <= 5:
        yield "fund.insured_salaries is far from the actives' capital. Are they in the same units?"
    if fund.pensions and not 0.04 <= (paid := fund.pensions / fund.pensioner_capital) <= 0.2:
        yield f"fund.pensions is {paid:.1%} of the pensioners' capital. Is it a year's pensions?"
