"""The step that turns a valuation's scenario and checked files into the engine's arguments."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import polars as pl

from schemas.notes import Kind, Note, note
from schemas.scenarios.fields import in_force, required
from schemas.scenarios.valuation import ValuationScenario, ValuedFund
from tasks.engines.valuation.balance_sheet import Conversion, ProvisionRules
from tasks.engines.valuation.next_year import Assumptions
from tasks.models.base import Inputs
from tasks.models.shared.swiss_fund import opening, people
from tasks.models.shared.swiss_fund.law import MINIMUM, Law, LegalFigure, lpp_rules
from tasks.models.shared.swiss_fund.opening import Census
from tasks.models.valuation import checks
from tasks.models.valuation.limits import RateLimits, rate_limits


class Assets(NamedTuple):
    """A fund's assets: what art. 44 OPP 2 counts, and the employer's waiver in that."""

    available: float
    waived: float


class ReserveSizing(NamedTuple):
    """What sizes the target fluctuation reserve, where the board has stated none."""

    volatility: float
    confidence: float
    years: int


@dataclass(frozen=True)
class ValuationJob:
    """A fund that is ready to be valued.

    Attributes:
        files: The checked tables of `members` and `pensioners`, empty where there is none.
        conversion: None if no retirement has to be valued, or the plan's rate is not stated.
        next_year: None if the scenario does not say enough to foresee the next year.
        reserve: The target reserve as a share of the liabilities, what sizes it, or None.
        improvements: What art. 46 OPP 2 is checked on.
    """

    census: Census
    files: tuple[pl.DataFrame, pl.DataFrame]
    assets: Assets
    technical_rate: float
    retirement_age: int
    rules: ProvisionRules
    conversion: Conversion | None
    next_year: Assumptions | None
    expected_return: float | None
    reserve: float | ReserveSizing | None
    limits: RateLimits
    improvements: checks.Improvements
    notes: list[Note]


def prepare(scenario: ValuationScenario, inputs: Inputs) -> ValuationJob:
    """Check the people against the closing date and the bases, and gather the fund's rules."""
    fund, year = scenario.fund, scenario.year
    census = opening.take_census(
        mortality=scenario.mortality,
        survivor_pension=scenario.survivor_pension,
        inputs=inputs,
        year=year,
        retirement_age=fund.retirement_age,
        has_members=scenario.members is not None,
        has_pensioners=scenario.pensioners is not None,
    )
    checks.require_liabilities(census)
    rules, on_provisions = opening.provision_rules(fund.provisions, census.bases, year)
    generational = census.bases.is_generational(year)
    limits, on_limits = rate_limits(scenario.limits, inputs, year, generational=generational)
    conversion = _conversion(fund, census, rules)
    next_year, on_next_year = _next_year(fund, census, inputs, conversion)
    schedule = scenario.expected_return
    expected_return = required("expected_return", schedule, year + 1) if schedule else None
    reserve = _reserve(scenario, can_size=expected_return is not None and next_year is not None)
    available = fund.assets - fund.employer_reserve.without_waiver
    return ValuationJob(
        census=census,
        files=(
            inputs["members"].table if scenario.members else people.NO_MEMBERS,
            inputs["pensioners"].table if scenario.pensioners else people.NO_PENSIONERS,
        ),
        assets=Assets(available, fund.employer_reserve.with_waiver),
        technical_rate=fund.technical_rate,
        retirement_age=fund.retirement_age,
        rules=rules,
        conversion=conversion,
        next_year=next_year,
        expected_return=expected_return,
        reserve=reserve,
        limits=limits,
        improvements=_improvements(fund, census),
        notes=[
            *census.notes,
            *on_provisions,
            *on_limits,
            *on_next_year,
            *checks.missing_parts(
                members=scenario.members is not None,
                pensioners=scenario.pensioners is not None,
                reserve=reserve is not None,
            ),
        ],
    )


def _conversion(fund: ValuedFund, census: Census, rules: ProvisionRules) -> Conversion | None:
    """The terms of retirement for this closing and the next. A provision cannot do without."""
    from_age = rules.retirement_losses_from
    if not len(census.actives.count) or (from_age is None and fund.conversion_rate is None):
        return None
    return opening.conversion(fund, census, (from_age or fund.retirement_age) - 1)


def _next_year(
    fund: ValuedFund, census: Census, inputs: Inputs, conversion: Conversion | None
) -> tuple[Assumptions | None, list[Note]]:
    """The rates of the year after the closing, or None and a note that names what is missing."""
    year, actives = census.year + 1, census.actives
    has_actives = len(actives.count) > 0
    missing = []
    if has_actives and fund.savings_credits is None and fund.savings_credit_rate is None:
        missing.append("fund.savings_credits")
    if not conversion and (year - actives.birth_year >= fund.retirement_age).any():
        missing.append("fund.conversion_rate")
    if missing:
        return None, [
            note(
                Kind.DATA,
                "next_year_not_foreseen",
                key,
                "`{key}` is not stated, so there is no target return and no figure for next year.",
                key=key,
            )
            for key in missing
        ]
    law = Law.read(inputs, ["law", *MINIMUM])
    figures = [LegalFigure.MINIMUM_RATE, LegalFigure.MINIMUM_CONVERSION_RATE, "upper_limit"]
    notes = law.unverified(figures, year) if has_actives else []
    if has_actives and year < (first := min(law.histories["upper_limit"].values)):
        notes.append(
            note(
                Kind.ASSUMPTION,
                "lpp_amounts_of_later_year",
                "law_minimum",
                "The LPP's salary limits of {first} stand in for those of {year}.",
                first=first,
                year=year,
            )
        )
    rates = Assumptions(
        credited_rate=_credited_rate(fund, year) if has_actives else 0.0,
        credit_rates=np.array(fund.credit_rates() if has_actives else []),
        wage_growth=_in_year("wage_growth", fund.wage_growth, year) if has_actives else 0.0,
        indexation=_in_year("indexation", fund.indexation, year),
        savings_contribution_rate=fund.savings_contribution_rate if has_actives else None,
        risk_contribution_rate=(has_actives and fund.risk_contribution_rate) or 0.0,
        risk_cost_rate=(has_actives and fund.risk_cost_rate) or 0.0,
        cost_rate=fund.cost_rate or 0.0,
        retirement_age=fund.retirement_age,
        law=lpp_rules(inputs, year),
    )
    return rates, [*notes, *checks.next_year_notes(fund, has_actives=has_actives)]


def _in_year(key: str, schedule: dict[int, float] | None, year: int) -> float:
    """A rate of the fund in a year, which is 0 if it is not stated."""
    return required(f"fund.{key}", schedule, year) if schedule else 0.0


def _credited_rate(fund: ValuedFund, year: int) -> float:
    """The interest on savings in a year, by default the technical rate."""
    if fund.credited_rate is None:
        return fund.technical_rate
    return required("fund.credited_rate", fund.credited_rate, year)


def _reserve(scenario: ValuationScenario, *, can_size: bool) -> float | ReserveSizing | None:
    """The stated target of the fluctuation reserve, or what sizes it, or None."""
    section = scenario.fluctuation_reserve
    if section.target is not None:
        return section.target
    if not can_size or scenario.volatility is None:
        return None
    return ReserveSizing(scenario.volatility, section.confidence, section.years)


def _improvements(fund: ValuedFund, census: Census) -> checks.Improvements:
    """The interest that the closing's limit bears on: the higher of this year's and next year's."""
    rates = [in_force(fund.credited_rate, year) for year in (census.year, census.year + 1)]
    stated = [rate for rate in rates if rate is not None] if len(census.actives.count) else []
    is_bound = None if fund.institution is None else fund.institution == "collective"
    return checks.Improvements(
        is_bound=is_bound,
        credited_rate=max(stated, default=None),
        surplus=fund.surplus if is_bound else None,
    )
