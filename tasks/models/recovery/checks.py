"""Checks of a recovery scenario: keys that conflict, are assumed, are unused or look wrong."""

from collections.abc import Iterator

from schemas.errors import InputError, spans
from schemas.notes import Kind, Note, note
from schemas.scenarios.recovery import FluctuationReserve, Fund, Measures, RecoveryScenario
from tasks.engines.recovery.plan import Plan
from tasks.models.base import unused_with, unused_without
from tasks.models.recovery.inputs import life_table

# Furrer, section 3: half a point less costs about 5% of the pensioners' capital.
USUAL_PENSIONER_DURATION = 10


def _stated(prefix: str, **values: object) -> list[str]:
    """The dotted keys of those arguments that have a value."""
    return [prefix + key for key, value in values.items() if value is not None]


def _absent(prefix: str, **values: object) -> list[str]:
    """The dotted keys of those arguments that have no value."""
    return [prefix + key for key, value in values.items() if value is None]


def require_consistent(scenario: RecoveryScenario) -> None:
    """Refuse keys that the type of plan cannot have, and measures with nothing to act on."""
    fund, measures = scenario.fund, scenario.measures
    misplaced = _keys_of_other_plan(fund, measures)
    if faults := [
        *(f"{key}: a {fund.plan} plan has none; remove it, or set fund.plan" for key in misplaced),
        *_missing_keys(fund, measures, misplaced),
    ]:
        raise InputError("\n".join(faults))


def _keys_of_other_plan(fund: Fund, measures: Measures) -> list[str]:
    """The stated keys that only the other type of plan can have."""
    if fund.plan == "defined_benefit":
        keys = _stated(
            "fund.",
            credited_rate=fund.credited_rate,
            conversion_rate=fund.conversion_rate,
            actuarial_conversion_rate=fund.actuarial_conversion_rate,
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


def _missing_keys(fund: Fund, measures: Measures, misplaced: list[str]) -> Iterator[str]:
    """An error message for each key that another key needs, and that is left out."""
    lacking = {
        "pensioner_contribution": _absent("fund.", pensions=fund.pensions),
        "conversion_rate": _absent(
            "fund.", retirement_rate=fund.retirement_rate, conversion_rate=fund.conversion_rate
        ),
        "risk_benefit_cut": _absent("fund.", risk_cost_rate=fund.risk_cost_rate),
        "accrual_rate": _absent(
            "fund.", accrual_rate=fund.accrual_rate, savings_credit_rate=fund.savings_credit_rate
        ),
    }
    for prefix, each in measures.by_key.items():
        for key in each.schedules:
            if lacking.get(key) and f"{prefix}.{key}" not in misplaced:
                yield f"{prefix}.{key}: needs {' and '.join(lacking[key])}; add it"
    if fund.savings_contribution_rate and fund.savings_credit_rate is None:
        yield "fund.savings_credit_rate: missing; without it the contributions are all profit"
    if fund.plan == "defined_benefit":
        if measures.technical_rate and fund.active_duration is None:
            yield "measures.technical_rate: defined benefits need fund.active_duration; add it"
    elif fund.has_retirements and fund.conversion_rate is None:
        yield "fund.conversion_rate: missing; members retire, so add it"


def scenario_notes(scenario: RecoveryScenario, plan: Plan, usual_period: int) -> list[Note]:
    """The notes on a scenario's keys, apart from those on the law."""
    return [
        *_fund_assumptions(scenario.fund),
        *_plan_assumptions(scenario, usual_period),
        *_unused_keys(scenario),
        *_implausible_amounts(scenario.fund),
        *_raised_benefits(scenario.years.range, plan),
    ]


def _fund_assumptions(fund: Fund) -> Iterator[Note]:
    """Notes on the defaults and simplifications that apply to this fund."""
    if fund.credited_rate is None and fund.plan == "defined_contribution" and fund.active_capital:
        yield note(
            Kind.ASSUMPTION,
            "credited_rate_assumed",
            "fund.credited_rate",
            "fund.credited_rate is not stated: with no measure in force the actives get the "
            "technical rate of {rate:.2%}, and their burden is counted from it.",
            rate=fund.technical_rate,
        )
    absent = _absent(
        "",
        membership_growth=fund.membership_growth,
        lump_sum_share=fund.lump_sum_share,
        indexation=fund.indexation,
        longevity_rate=fund.longevity_rate,
        cost_rate=fund.cost_rate,
        risk_contribution_rate=fund.risk_contribution_rate,
        risk_cost_rate=fund.risk_cost_rate,
    )
    if fund.evolution == "dynamic" and absent:
        yield note(
            Kind.ASSUMPTION,
            "fund_rates_taken_as_zero",
            "fund",
            "Not stated under fund, so taken as zero: {keys}.",
            keys=", ".join(absent),
        )
    if fund.risk_contribution_rate and fund.risk_cost_rate is None:
        yield note(
            Kind.DATA,
            "risk_contributions_without_cost",
            "fund.risk_cost_rate",
            "fund.risk_cost_rate is not stated, so the risk contributions are all profit.",
        )
    if fund.plan == "defined_benefit" and fund.evolution == "dynamic":
        yield note(
            Kind.LIMIT,
            "past_service_not_revalued",
            "fund.plan",
            "Defined benefits: past service is not revalued with salaries. If the fund bears "
            "that cost, its coverage is overstated by about wage_growth on the actives' capital.",
        )
    if reserve := fund.employer_reserve.without_waiver:
        yield note(
            Kind.ASSUMPTION,
            "employer_reserve_deducted",
            "fund.employer_reserve.without_waiver",
            "Art. 44 OPP 2: the employer's reserve without waiver ({reserve:,.10g}) is taken out "
            "of fund.assets, which leaves {available:,.10g} available.",
            reserve=reserve,
            available=fund.assets - reserve,
        )


def _plan_assumptions(scenario: RecoveryScenario, usual_period: int) -> Iterator[Note]:
    """Notes on what is assumed for a new technical rate and for the recovery period."""
    fund, years = scenario.fund, len(scenario.years.range)
    if scenario.measures.technical_rate and fund.pensioner_duration is None:
        yield note(
            Kind.ASSUMPTION,
            "pensioner_duration_assumed",
            "fund.pensioner_duration",
            "fund.pensioner_duration is assumed to be {years} years, which is Furrer's rule of "
            "thumb: half a point less on the technical rate costs about 5%.",
            years=USUAL_PENSIONER_DURATION,
        )
    if scenario.measures.technical_rate and len(fund.actuarial_conversion_rate or {}) == 1:
        yield note(
            Kind.DATA,
            "actuarial_conversion_rate_unchanged",
            "fund.actuarial_conversion_rate",
            "The technical rate changes and fund.actuarial_conversion_rate does not.",
        )
    if not scenario.recovery_period and years < usual_period:
        yield note(
            Kind.ASSUMPTION,
            "recovery_period_shortened",
            "recovery_period",
            "recovery_period is taken as the run's {years} years, not the usual {usual}.",
            years=years,
            usual=usual_period,
        )


def _unused_keys(scenario: RecoveryScenario) -> Iterator[Note]:
    """Notes on the stated keys that have no effect."""
    fund = scenario.fund
    if fund.evolution == "static":
        of_dynamic_funds = _stated(
            "fund.",
            exit_rate=fund.exit_rate,
            entry_rate=fund.entry_rate,
            membership_growth=fund.membership_growth,
            wage_growth=fund.wage_growth,
            inflation=fund.inflation,
        )
        yield from unused_with("fund.evolution", fund.evolution, of_dynamic_funds)
    of_life_table = _stated(
        "", mortality=scenario.mortality, survivor_pension=scenario.survivor_pension
    )
    if not fund.has_retirements:
        of_retirements = _stated(
            "fund.",
            conversion_rate=fund.conversion_rate,
            actuarial_conversion_rate=fund.actuarial_conversion_rate,
            lump_sum_share=fund.lump_sum_share,
        )
        yield from unused_without("fund.retirement_rate", of_retirements + of_life_table)
    elif fund.plan == "defined_benefit":
        yield from unused_with("fund.plan", fund.plan, of_life_table)
    elif life_table(scenario) is None:
        yield from unused_with("fund.actuarial_conversion_rate", None, of_life_table)
    if not scenario.simulation and scenario.fluctuation_reserve != FluctuationReserve():
        yield from unused_without("simulation", ["fluctuation_reserve"])
    for prefix, measures in scenario.measures.by_key.items():
        for key, dated in measures:
            if isinstance(dated, dict) and max(dated, default=0) > scenario.years.last:
                yield note(
                    Kind.UNUSED,
                    "measure_after_last_year",
                    f"{prefix}.{key}",
                    "{key} of {year} falls after the last year.",
                    key=f"{prefix}.{key}",
                    year=max(dated),
                )


def _implausible_amounts(fund: Fund) -> Iterator[Note]:
    """Notes on amounts so far out of proportion that their units probably differ."""
    if not 0.4 <= (ratio := fund.assets / fund.liabilities) <= 2:
        yield note(
            Kind.DATA,
            "assets_far_from_liabilities",
            "fund.assets",
            "The assets are {ratio:.0%} of the liabilities. Are they in the same units?",
            ratio=ratio,
        )
    if fund.active_capital and not 0.05 <= fund.insured_salaries / fund.active_capital <= 5:
        yield note(
            Kind.DATA,
            "salaries_far_from_capital",
            "fund.insured_salaries",
            "fund.insured_salaries is far from the actives' capital. Are they in the same units?",
        )
    if fund.pensions and not 0.04 <= (share := fund.pensions / fund.pensioner_capital) <= 0.2:
        yield note(
            Kind.DATA,
            "pensions_far_from_capital",
            "fund.pensions",
            "fund.pensions is {share:.1%} of the pensioners' capital. Is it a year's pensions?",
            share=share,
        )


def _raised_benefits(years: range, plan: Plan) -> Iterator[Note]:
    """Notes on measures that raise a benefit above the fund's usual one, and so cost it money."""
    raised: dict[str, list[int]] = {}
    for year, each in zip(years, plan.years, strict=False):
        for regime in each.regimes:
            higher = {
                "credited_rate": regime.credited_rate > each.usual.credited_rate,
                "conversion_rate": regime.conversion_rate > each.usual.conversion_rate,
                "indexation": regime.indexation > each.usual.indexation,
                "accrual_rate": regime.accrual > each.usual.accrual,
            }
            for key in filter(higher.get, higher):
                raised.setdefault(key, []).append(year)
    for key, when in raised.items():
        yield note(
            Kind.DATA,
            "measure_raises_benefit",
            "measures",
            "In {years} the measures raise the fund's {key}, so they count as a gift.",
            years=spans(when),
            key=key,
        )
