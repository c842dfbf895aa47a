"""The step from a recovery scenario to the engine's plan, with the notes on it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from schemas.errors import InputError
from schemas.notes import Kind, Note, note
from schemas.scenarios.fields import in_force, required
from schemas.scenarios.recovery import FluctuationReserve, Fund, RecoveryScenario
from tasks.engines import annuities
from tasks.engines.arrays import Figure
from tasks.engines.recovery.plan import (
    BalanceSheet,
    ConstantRates,
    Plan,
    PlanYear,
    Regime,
    Trigger,
    Turnover,
    Valuation,
)
from tasks.models.base import Inputs
from tasks.models.recovery import checks
from tasks.models.recovery.inputs import life_table
from tasks.models.recovery.legal_checks import legal_notes
from tasks.models.shared.life_tables import basis
from tasks.models.shared.markets import Investment, investment
from tasks.models.shared.swiss_fund.law import Law, LegalFigure

# With no retirements, or with defined benefits, the actuarial conversion rate cancels out.
_NEUTRAL_CONVERSION_RATE = 0.05
_PLAUSIBLE_CONVERSION_RATES = (0.02, 0.12)

ByYear = dict[int, float]
# Takes a rate's key, value and year, and returns the value or refuses it.
RateCheck = Callable[[str, float, int], float]


@dataclass(frozen=True, kw_only=True)
class RecoveryJob:
    """A recovery run that is ready to compute: the plan, its returns, and what to report."""

    plan: Plan
    years: range
    recovery_period: int
    investment: Investment
    reserve: FluctuationReserve
    notes: list[Note]


def prepare(scenario: RecoveryScenario, inputs: Inputs) -> RecoveryJob:
    """Build a scenario's job, and refuse a scenario that cannot run."""
    checks.require_consistent(scenario)
    years, reserve = scenario.years.range, scenario.fluctuation_reserve
    # The required return on the last day looks one year further.
    ahead = range(years[0], years[0] + max(len(years), reserve.years) + 1)
    plan, notes = _plan(scenario, ahead, inputs)
    invested, law = investment(scenario, ahead, inputs=inputs), Law.read(inputs)
    usual_period = int(law.value(LegalFigure.USUAL_PERIOD, years[0]))
    return RecoveryJob(
        plan=plan,
        years=years,
        recovery_period=scenario.recovery_period or min(usual_period, len(years)),
        investment=invested,
        reserve=reserve,
        notes=[
            *checks.scenario_notes(scenario, plan, usual_period),
            *notes,
            *invested.notes,
            *legal_notes(scenario, plan, invested, law),
        ],
    )


def _plan(scenario: RecoveryScenario, years: range, inputs: Inputs) -> tuple[Plan, list[Note]]:
    """The engine's plan for these years, and the notes on its life table."""
    fund, reserve = scenario.fund, scenario.fund.employer_reserve
    technical = {
        year: _or(in_force(scenario.measures.technical_rate, year), fund.technical_rate)
        for year in years
    }
    actuarial, notes = _actuarial_conversion_rates(scenario, technical, inputs)
    credit_rate = fund.savings_credit_rate or 0.0
    plan = Plan(
        opening=BalanceSheet(
            assets=fund.assets - reserve.without_waiver - reserve.with_waiver,
            waived_reserve=reserve.with_waiver,
            active_capital=fund.active_capital,
            pensioner_capital=fund.pensioner_capital,
            provisions=fund.provisions,
        ),
        rates=ConstantRates(
            savings_credit_rate=credit_rate,
            savings_contribution_rate=_or(fund.savings_contribution_rate, credit_rate),
            risk_contribution_rate=fund.risk_contribution_rate or 0.0,
            risk_cost_rate=fund.risk_cost_rate or 0.0,
            cost_rate=fund.cost_rate or 0.0,
            longevity_rate=fund.longevity_rate or 0.0,
            lump_sum_share=fund.lump_sum_share or 0.0,
            employer_share=fund.employer_share,
        ),
        years=list(_plan_years(scenario, technical, actuarial)),
        stages=[Trigger(stage.below, stage.until) for stage in scenario.measures.stages],
        dynamic=fund.evolution == "dynamic",
    )
    return plan, notes


def _or(value: float | None, default: float) -> float:
    """The value if it is stated, even as zero, and else the default."""
    return default if value is None else value


def _any_sign(key: str, rate: float, year: int) -> float:
    """Accept a rate that may be negative, such as a growth rate."""
    return rate


def _not_negative(key: str, rate: float, year: int) -> float:
    """Return a rate, or refuse it if it is negative."""
    if rate < 0:
        raise InputError(f"{key}: found {rate:.2%} in {year}; write a rate of zero or more")
    return rate


def _plausible_conversion(key: str, rate: float, year: int) -> float:
    """Return a conversion rate, or refuse one that no fund could have."""
    low, high = _PLAUSIBLE_CONVERSION_RATES
    if not low <= rate <= high:
        raise InputError(f"{key}: found {rate:.2%} in {year}; it must be {low:.0%} to {high:.0%}")
    return rate


def _fund_rate(
    key: str, schedule: ByYear | None, year: int, check: RateCheck, default: float = 0.0
) -> float:
    """A year's value of one of the fund's schedules, or `default` if the key is left out."""
    if schedule is None:
        return default
    return check(f"fund.{key}", required(f"fund.{key}", schedule, year), year)


def _actuarial_conversion_rates(
    scenario: RecoveryScenario, technical: ByYear, inputs: Inputs
) -> tuple[ByYear, list[Note]]:
    """Each year's actuarial conversion rate, stated or from the life table, and notes on it."""
    key, age = "actuarial_conversion_rate", scenario.fund.retirement_age
    if (section := life_table(scenario)) is None:
        stated = scenario.fund.actuarial_conversion_rate
        return {
            year: _fund_rate(key, stated, year, _plausible_conversion, _NEUTRAL_CONVERSION_RATE)
            for year in technical
        }, []
    births = range(min(technical) - age, max(technical) - age + 1)
    lives = basis.for_annuities(section, inputs, births)
    reversion, reversion_notes = basis.reversion(scenario.survivor_pension)
    rates: ByYear = {}
    for interest in set(technical.values()):
        values = annuities.at_retirement(lives.table, np.array(births), age, interest, reversion)
        if np.isnan(values).any():
            raise InputError(f"{lives.origin}: no qx at age {age}, when members retire; add it")
        rates |= {
            year: _plausible_conversion(f"the life table's {key}", 1 / float(value), year)
            for (year, rate), value in zip(technical.items(), values.mean(axis=0), strict=True)
            if rate == interest
        }
    first, last = scenario.years.first, scenario.years.last
    computed = note(
        Kind.ASSUMPTION,
        "actuarial_conversion_rate_computed",
        f"fund.{key}",
        "The actuarial conversion rate is {first_rate:.2%} in {first} and {last_rate:.2%} in "
        "{last}, at {age} and for as many men as women.",
        first_rate=rates[first],
        first=first,
        last_rate=rates[last],
        last=last,
        age=age,
    )
    return rates, [*lives.notes, *reversion_notes, computed]


def _plan_years(
    scenario: RecoveryScenario, technical: ByYear, actuarial: ByYear
) -> Iterator[PlanYear]:
    """Each year's assumptions and measures, given its technical and actuarial conversion rates."""
    fund, measures = scenario.fund, scenario.measures
    dynamic, salaries = fund.evolution == "dynamic", fund.insured_salaries
    duration = _or(fund.pensioner_duration, checks.USUAL_PENSIONER_DURATION)
    previous_rate, accrual_cost = fund.technical_rate, 1.0
    # In a fund with no pensioner yet, the first are all new ones.
    payout = actuarial[min(actuarial)]
    if fund.pensioner_capital:
        payout = (fund.pensions or 0) / fund.pensioner_capital
    for year, rate in technical.items():
        wage_growth = growth = inflation = 0.0
        if dynamic:
            wage_growth = _fund_rate("wage_growth", fund.wage_growth, year, _any_sign)
            growth = _fund_rate("membership_growth", fund.membership_growth, year, _any_sign)
            inflation = _fund_rate("inflation", fund.inflation, year, _any_sign)
        salaries *= (1 + wage_growth) * (1 + growth)
        # What the change of technical rate does to the value of a payment due in a year.
        dearer, previous_rate = (1 + previous_rate) / (1 + rate), rate
        active_revaluation = dearer ** (fund.active_duration or 0)
        payout /= dearer**duration
        accrual_cost *= active_revaluation
        usual = _usual_regime(fund, year, rate, actuarial[year])
        yield PlanYear(
            usual=usual,
            regimes=_regimes(scenario, year, usual),
            valuation=Valuation(
                technical_rate=rate,
                actuarial_conversion_rate=actuarial[year],
                pensioner_revaluation=dearer**duration,
                active_revaluation=active_revaluation,
                accrual_cost=accrual_cost,
            ),
            turnover=_turnover(fund, year, growth),
            salaries=salaries,
            payout_rate=payout,
            wage_growth=wage_growth,
            inflation=inflation,
            one_off_payment=(measures.one_off_payment or {}).get(year, 0.0),
            waiver=(measures.waiver or {}).get(year, 0.0),
        )
        if dynamic:
            # Longer lives raise the capital, and not the pensions that it pays.
            payout /= 1 + (fund.longevity_rate or 0)


def _turnover(fund: Fund, year: int, growth: float) -> Turnover:
    """A year's rates of exit, entry and retirement, when the membership grows by `growth`."""
    exits = entries = 0.0
    if fund.evolution == "dynamic":
        # Those who make the fund grow or shrink come and go with an average capital.
        exits = _fund_rate("exit_rate", fund.exit_rate, year, _not_negative) - min(growth, 0)
        entries = _fund_rate("entry_rate", fund.entry_rate, year, _not_negative) + max(growth, 0)
    retiring = _fund_rate("retirement_rate", fund.retirement_rate, year, _not_negative)
    if exits + retiring >= 1:
        raise InputError(
            f"fund: exits, retirements and shrinking take all the actives' capital in {year}; "
            "lower them"
        )
    return Turnover(exit_rate=exits, entry_rate=entries, retirement_rate=retiring)


def _usual_regime(fund: Fund, year: int, technical_rate: float, actuarial: float) -> Regime:
    """The fund's own rates in a year, with no measure in force."""
    credited = technical_rate if fund.plan == "defined_benefit" else fund.technical_rate
    return Regime(
        credited_rate=_fund_rate("credited_rate", fund.credited_rate, year, _any_sign, credited),
        conversion_rate=_fund_rate(
            "conversion_rate", fund.conversion_rate, year, _plausible_conversion, actuarial
        ),
        indexation=_fund_rate("indexation", fund.indexation, year, _any_sign),
    )


def _regimes(scenario: RecoveryScenario, year: int, usual: Regime) -> list[Regime]:
    """A year's rates with no stage on, then with each further stage on.

    Each stage's measures replace those of the same name that were in force before it.
    """
    special: dict[str, RateCheck] = {
        "credited_rate": _any_sign,
        "indexation": _any_sign,
        "conversion_rate": _plausible_conversion,
    }
    regimes = [usual]
    for prefix, measures in scenario.measures.by_key.items():
        rates: dict[str, Figure] = {
            key: special.get(key, _not_negative)(f"{prefix}.{key}", rate, year)
            for key, schedule in measures.schedules.items()
            if (rate := in_force(schedule, year)) is not None
        }
        if "accrual_rate" in rates:
            rates["accrual"] = rates.pop("accrual_rate") / (scenario.fund.accrual_rate or 1)
        regimes.append(regimes[-1]._replace(**rates))
    return regimes[1:]
