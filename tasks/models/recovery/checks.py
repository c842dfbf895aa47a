"""Notes on a recovery scenario's keys: those that are assumed, and those that look wrong."""

from collections.abc import Iterator
from itertools import pairwise

from schemas.errors import spans
from schemas.notes import Kind, Note, note
from schemas.scenarios.fields import in_force
from schemas.scenarios.recovery import RecoveryScenario
from tasks.engines.recovery.plan import Plan
from tasks.engines.recovery.provisions import RATE_CUT, RETIREMENT_LOSSES
from tasks.models.recovery.consistency import absent_keys
from tasks.models.recovery.inputs import needs_life_table
from tasks.models.recovery.opening import OpeningTotals

# The measures that ask for more as they fall. The others do as they rise.
_BENEFITS = ("credited_rate", "conversion_rate", "accrual_rate", "indexation")


def scenario_notes(
    scenario: RecoveryScenario, opening: OpeningTotals, plan: Plan, usual_period: int
) -> list[Note]:
    """The notes on a scenario's keys, apart from those on the law and on idle keys."""
    return [
        *_fund_assumptions(scenario, opening),
        *_plan_assumptions(scenario, usual_period),
        *_stated_provisions(scenario, opening, plan),
        *_implausible_amounts(scenario, opening),
        *_raised_benefits(scenario.years.range, plan),
        *_milder_stages(scenario),
    ]


def _fund_assumptions(scenario: RecoveryScenario, opening: OpeningTotals) -> Iterator[Note]:
    """Notes on the defaults and simplifications that apply to this fund."""
    fund = scenario.fund
    has_accounts = fund.plan == "defined_contribution" and opening.active_capital
    if fund.credited_rate is None and has_accounts:
        yield note(
            Kind.ASSUMPTION,
            "credited_rate_assumed",
            "fund.credited_rate",
            "fund.credited_rate is not stated: with no measure in force the actives get the "
            "technical rate of {rate:.2%}, and their burden is counted from it.",
            rate=fund.technical_rate,
        )
    # The built-in table, or a valuation's provisions, hold the longer lives in place of a rate.
    has_table = scenario.members or (needs_life_table(scenario) and not scenario.mortality)
    absent = absent_keys(
        "",
        membership_growth=fund.membership_growth,
        lump_sum_share=fund.lump_sum_share,
        indexation=fund.indexation,
        longevity_rate=has_table or fund.longevity_rate,
        cost_rate=fund.cost_rate,
        risk_contribution_rate=fund.risk_contribution_rate,
        risk_cost_rate=fund.risk_cost_rate,
    )
    if fund.evolution == "static":
        # Its pensioners' capital stands still, so no life table pays for their longer lives.
        is_left_out = fund.pensioner_capital and fund.longevity_rate is None
        absent = ["longevity_rate"] if is_left_out else []
    if absent:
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


def _stated_provisions(
    scenario: RecoveryScenario, opening: OpeningTotals, plan: Plan
) -> Iterator[Note]:
    """Notes on the provisions that are stated as amounts for an event, and so are used up."""
    rules = opening.valued.rules if opening.valued and scenario.projects_people else None
    amounts = rules.stated if rules else opening.provisions
    if amounts.get(RETIREMENT_LOSSES) and plan.dynamic:
        yield note(
            Kind.DATA,
            "retirement_losses_not_rebuilt",
            "fund.provisions.retirement_losses",
            "The provision for retirement losses is an amount, so it is used up and not built "
            "again. If other members come of age, the coverage is overstated by up to that "
            "amount. Give it a rule with `members`, or another name so that it stays.",
        )
    lowest = min(year.technical_rate for year in plan.years)
    if amounts.get(RATE_CUT) and lowest >= scenario.fund.technical_rate:
        yield note(
            Kind.ASSUMPTION,
            "rate_cut_never_comes",
            "fund.provisions.rate_cut",
            "The provision for a cut of the technical rate stays, since measures.technical_rate "
            "makes no cut.",
        )


def _implausible_amounts(scenario: RecoveryScenario, opening: OpeningTotals) -> Iterator[Note]:
    """Notes on amounts so far out of proportion that their units probably differ."""
    if not 0.4 <= (ratio := scenario.fund.assets / opening.liabilities) <= 2:
        yield note(
            Kind.DATA,
            "assets_far_from_liabilities",
            "fund.assets",
            "The assets are {ratio:.0%} of the liabilities. Are they in the same units?",
            ratio=ratio,
        )
    stated_capital = 0 if scenario.members else opening.active_capital
    if stated_capital and not 0.05 <= opening.salaries / stated_capital <= 5:
        yield note(
            Kind.DATA,
            "salaries_far_from_capital",
            "fund.insured_salaries",
            "fund.insured_salaries is far from the actives' capital. Are they in the same units?",
        )
    pensions = 0 if scenario.pensioners else opening.pensions
    if pensions and not 0.04 <= (share := pensions / opening.pensioner_capital) <= 0.2:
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


def _milder_stages(scenario: RecoveryScenario) -> Iterator[Note]:
    """Notes on a stage's measures that ask for less than those that they replace."""
    levels = scenario.measures.by_key
    for name in dict.fromkeys(name for each in levels.values() for name in each.schedules):
        sign, milder = -1 if name in _BENEFITS else 1, dict[tuple[str, str], list[int]]()
        for year in scenario.years.range:
            rates = {key: in_force(each.schedules.get(name), year) for key, each in levels.items()}
            in_order = [(key, sign * rate) for key, rate in rates.items() if rate is not None]
            for (replaced, asked), (stage, asks) in pairwise(in_order):
                if asks < asked:
                    milder.setdefault((stage, replaced), []).append(year)
        for (stage, replaced), years in milder.items():
            yield note(
                Kind.DATA,
                "stage_asks_for_less",
                f"{stage}.{name}",
                "`{key}` replaces `{replaced}` and is not added to it, so in {years} the plan asks "
                "for less when the coverage is lower. If both are meant, write their sum.",
                key=f"{stage}.{name}",
                replaced=f"{replaced}.{name}",
                years=spans(years),
            )
