"""Keys that cannot work as stated, and what a run assumes where a key is left out."""

from collections.abc import Iterator, Sequence

from schemas.errors import InputError, spans
from schemas.scenarios.recovery import FluctuationReserve, Fund, Measures, RecoveryScenario, Terms
from tasks.engines.recovery.plan import Year
from tasks.models.base import unused

# A measure, and the fund's keys without which it would have nothing to act on.
_NEEDS = {
    "pensioner_contribution": ("pensions",),
    "conversion_rate": ("retirement_rate", "conversion_rate"),
    "risk_benefit_cut": ("risk_cost_rate",),
    "accrual_rate": ("accrual_rate", "savings_credit_rate"),
}
_ONLY_DYNAMIC = ("exit_rate", "entry_rate", "membership_growth", "wage_growth", "inflation")
_OF_RETIREMENTS = ("conversion_rate", "actuarial_conversion_rate", "lump_sum_share")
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
    if faults := [
        *_misplaced(scenario.fund, scenario.measures),
        *_missing(scenario.fund, scenario.measures),
    ]:
        raise InputError("\n".join(faults))


def _misplaced(fund: Fund, measures: Measures) -> Iterator[str]:
    for prefix, section in {"fund": fund, **stated(measures)}.items():
        for key in _NOT_IN[fund.plan]:
            if getattr(section, key, None) is not None:
                yield f"{prefix}.{key}: a {fund.plan} plan has none; remove it, or set fund.plan"


def _missing(fund: Fund, measures: Measures) -> Iterator[str]:
    for prefix, terms in stated(measures).items():
        for key, needs in _NEEDS.items():
            missing = [f"fund.{need}" for need in needs if getattr(fund, need) is None]
            if getattr(terms, key) is not None and missing and key not in _NOT_IN[fund.plan]:
                yield f"{prefix}.{key}: needs {' and '.join(missing)}; add it"
    if fund.savings_contribution_rate and fund.savings_credit_rate is None:
        yield "fund.savings_credit_rate: missing; without it the contributions are all profit"
    if fund.plan == "defined_benefit":
        if measures.technical_rate and fund.active_duration is None:
            yield "measures.technical_rate: defined benefits need fund.active_duration; add it"
    elif any((fund.retirement_rate or {}).values()) and fund.conversion_rate is None:
        yield "fund.conversion_rate: missing; members retire, so add it"


def doubts(scenario: RecoveryScenario, years: Sequence[Year]) -> list[str]:
    return [
        *_assumed(scenario),
        *_unused(scenario),
        *_implausible(scenario.fund),
        *_generous(dict(zip(scenario.years.range, years, strict=False))),
    ]


def _generous(years: dict[int, Year]) -> Iterator[str]:
    for key in ("credited_rate", "conversion_rate", "indexation", "accrual"):
        if higher := spans(
            year
            for year, each in years.items()
            if any(getattr(terms, key) > getattr(each.usual, key) for terms in each.regimes)
        ):
            yield f"In {higher} the measures raise the fund's {key}, so they count as a gift."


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
    elif fund.risk_contribution_rate and fund.risk_cost_rate is None:
        yield "fund.risk_cost_rate is not stated, so the risk contributions are all profit."
    if fund.plan == "defined_benefit" and fund.evolution == "dynamic":
        yield (
            "Defined benefits: past service is not revalued with salaries. If the fund bears "
            "that cost, its coverage is overstated by about wage_growth on the actives' capital."
        )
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
    fund, retiring = scenario.fund, any((scenario.fund.retirement_rate or {}).values())
    valued = retiring and fund.plan == "defined_contribution" and not fund.actuarial_conversion_rate
    if fund.evolution == "static":
        yield from unused("the fund is static", fund, _ONLY_DYNAMIC, "fund.")
    if not retiring:
        yield from unused("there is no fund.retirement_rate", fund, _OF_RETIREMENTS, "fund.")
    if not valued:
        yield from unused("no life table is needed", scenario, ["mortality", "survivor_pension"])
    if not scenario.simulation and scenario.fluctuation_reserve != FluctuationReserve():
        yield "Not used, since there is no `simulation`: fluctuation_reserve."
    for prefix, terms in stated(scenario.measures).items():
        for key, dated in terms:
            if isinstance(dated, dict) and max(dated, default=0) > scenario.years.last:
                yield f"{prefix}.{key} of {max(dated)} falls after the last year."


def _implausible(fund: Fund) -> Iterator[str]:
    if not 0.4 <= (ratio := fund.assets / fund.liabilities) <= 2:
        yield f"The assets are {ratio:.0%} of the liabilities. Are they in the same units?"
    if fund.active_capital and not 0.05 <= fund.insured_salaries / fund.active_capital <= 5:
        yield "fund.insured_salaries is far from the actives' capital. Are they in the same units?"
    if fund.pensions and not 0.04 <= (paid := fund.pensions / fund.pensioner_capital) <= 0.2:
        yield f"fund.pensions is {paid:.1%} of the pensioners' capital. Is it a year's pensions?"
