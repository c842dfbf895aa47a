"""A scenario's fund and measures as the engine's plan."""

from collections.abc import Iterator

import numpy as np

from schemas.errors import InputError
from schemas.scenarios import recovery as sections
from schemas.scenarios.fields import in_force, required
from schemas.scenarios.mortality import Mortality
from schemas.scenarios.recovery import RecoveryScenario
from tasks.engines import annuities
from tasks.engines.recovery.plan import Plan, Rates, Sheet, Terms, Year
from tasks.models.base import Inputs
from tasks.models.recovery.doubts import doubts, require_meaningful, stated
from tasks.models.shared.life_tables import basis as mortality

# Section 3: half a point less costs about 5% of the pensioners' capital.
_USUAL_DURATION = 10
_USUAL_PAYOUT = 0.05
_CONVERSION_RATES = (0.02, 0.12)
_MAY_BE_NEGATIVE = ("credited_rate", "indexation")


def life_table(scenario: RecoveryScenario) -> Mortality | None:
    """The table, if the actuarial conversion rate must come from one."""
    fund = scenario.fund
    retiring = any((fund.retirement_rate or {}).values())
    if not retiring or fund.actuarial_conversion_rate or fund.plan == "defined_benefit":
        return None
    return scenario.mortality or Mortality()


def plan(scenario: RecoveryScenario, years: range, inputs: Inputs) -> tuple[Plan, list[str]]:
    require_meaningful(scenario)
    fund, reserve = scenario.fund, scenario.fund.employer_reserve
    own = fund.assets - reserve.without_waiver - reserve.with_waiver
    opening = Sheet(
        own, reserve.with_waiver, fund.active_capital, fund.pensioner_capital, fund.provisions
    )
    rates = Rates(**{key: getattr(fund, key) or 0.0 for key in Rates._fields})
    if fund.savings_contribution_rate is None:
        rates = rates._replace(savings_contribution_rate=rates.savings_credit_rate)
    technical = {
        year: _or(in_force(scenario.measures.technical_rate, year), fund.technical_rate)
        for year in years
    }
    actuarial, notes = _actuarial_conversion_rates(scenario, technical, inputs)
    stages = [(below, until) for _, below, until in scenario.measures.stages.values()]
    assembled = list(_years(scenario, technical, actuarial))
    dynamic = fund.evolution == "dynamic"
    return Plan(opening, rates, assembled, stages, dynamic), doubts(scenario, assembled) + notes


def _or(value: float | None, otherwise: float) -> float:
    return otherwise if value is None else value


def _rate(fund: sections.Fund, key: str, year: int, otherwise: float = 0.0) -> float:
    if (schedule := getattr(fund, key)) is None:
        return otherwise
    return _checked(f"fund.{key}", required(f"fund.{key}", schedule, year), year)


def _checked(key: str, rate: float, year: int) -> float:
    low, high = _CONVERSION_RATES
    if key.endswith("conversion_rate") and not low <= rate <= high:
        raise InputError(f"{key}: found {rate:.2%} in {year}; it must be {low:.0%} to {high:.0%}")
    if rate < 0 and not key.endswith((*_MAY_BE_NEGATIVE, "growth", "inflation")):
        raise InputError(f"{key}: found {rate:.2%} in {year}; write a rate of zero or more")
    return rate


def _actuarial_conversion_rates(
    scenario: RecoveryScenario, technical: dict[int, float], inputs: Inputs
) -> tuple[dict[int, float], list[str]]:
    fund, age = scenario.fund, scenario.fund.retirement_age
    if (section := life_table(scenario)) is None:
        # With no retirements, or with defined benefits, it cancels out of the conversion.
        return {
            y: _rate(fund, "actuarial_conversion_rate", y, _USUAL_PAYOUT) for y in technical
        }, []
    births = range(min(technical) - age, max(technical) - age + 1)
    basis = mortality.for_annuities(section, inputs, births)
    reversion, notes = mortality.reversion(scenario.survivor_pension)
    rates: dict[int, float] = {}
    for interest in set(technical.values()):
        values = annuities.at_retirement(basis.table, np.array(births), age, interest, reversion)
        if np.isnan(values).any():
            raise InputError(f"{basis.origin}: no qx at age {age}, when members retire; add it")
        rates |= {
            year: _checked("the life table's actuarial_conversion_rate", 1 / float(value), year)
            for (year, rate), value in zip(technical.items(), values.mean(axis=0), strict=True)
            if rate == interest
        }
    first, last = scenario.years.first, scenario.years.last
    notes.append(
        f"The actuarial conversion rate is {rates[first]:.2%} in {first} and {rates[last]:.2%} in "
        f"{last}, at {age} and for as many men as women."
    )
    return rates, basis.notes + notes


def _years(
    scenario: RecoveryScenario, technical: dict[int, float], actuarial: dict[int, float]
) -> Iterator[Year]:
    fund, measures = scenario.fund, scenario.measures
    salaries, before = fund.insured_salaries, fund.technical_rate
    duration = _or(fund.pensioner_duration, _USUAL_DURATION)
    # In a fund with no pensioner yet, the first are all new ones.
    payout, accrual_cost = actuarial[min(actuarial)], 1.0
    if fund.pensioner_capital:
        payout = (fund.pensions or 0) / fund.pensioner_capital
    for year, rate in technical.items():
        moving = dict.fromkeys(("wage_growth", "membership_growth", "exit_rate", "entry_rate"), 0.0)
        if fund.evolution == "dynamic":
            moving = {key: _rate(fund, key, year) for key in moving}
        # Those who make the fund grow or shrink come and go with an average capital.
        growth, retiring = moving["membership_growth"], _rate(fund, "retirement_rate", year)
        exits, entries = moving["exit_rate"] - min(growth, 0), moving["entry_rate"] + max(growth, 0)
        if exits + retiring >= 1:
            raise InputError(
                f"fund: exits, retirements and shrinking take all the actives' capital in {year}; "
                "lower them"
            )
        salaries *= (1 + moving["wage_growth"]) * (1 + growth)
        cheaper, before = (1 + before) / (1 + rate), rate
        payout /= cheaper**duration
        accrual_cost *= (active_revaluation := cheaper ** (fund.active_duration or 0))
        usual = _usual(fund, year, rate, actuarial[year])
        yield Year(
            usual,
            list(_regimes(scenario, year, usual)),
            rate,
            cheaper**duration,
            active_revaluation,
            accrual_cost,
            salaries,
            payout,
            exits,
            entries,
            retiring,
            actuarial[year],
            moving["wage_growth"],
            _rate(fund, "inflation", year) if fund.evolution == "dynamic" else 0.0,
            (measures.one_off_payment or {}).get(year, 0.0),
            (measures.waiver or {}).get(year, 0.0),
        )
        # Longer lives raise the capital, and not the pensions that it pays.
        payout /= 1 + (fund.longevity_rate or 0) * (fund.evolution == "dynamic")


def _usual(fund: sections.Fund, year: int, technical_rate: float, actuarial: float) -> Terms:
    credited = technical_rate if fund.plan == "defined_benefit" else fund.technical_rate
    return Terms(
        _rate(fund, "credited_rate", year, credited),
        _rate(fund, "conversion_rate", year, actuarial),
        _rate(fund, "indexation", year),
    )


def _regimes(scenario: RecoveryScenario, year: int, terms: Terms) -> Iterator[Terms]:
    """Each stage's measures replace those of the same name that were in force before it."""
    for prefix, section in stated(scenario.measures).items():
        rates = {
            key: _checked(f"{prefix}.{key}", rate, year)
            for key in sections.Terms.model_fields
            if (rate := in_force(getattr(section, key), year)) is not None
        }
        if "accrual_rate" in rates:
            rates["accrual"] = rates.pop("accrual_rate") / (scenario.fund.accrual_rate or 1)
        terms = terms._replace(**rates)
        yield terms
