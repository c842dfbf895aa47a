"""The step from a recovery scenario to the engine's plan, with the notes on it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from schemas.notes import Note
from schemas.scenarios.reads import unrecorded
from schemas.scenarios.recovery import RecoveryScenario
from tasks.engines.recovery.cohorts import ENTRANTS, age_groups
from tasks.engines.recovery.plan import BalanceSheet, ConstantRates, Plan, Trigger
from tasks.models.base import Inputs
from tasks.models.recovery import checks, consistency, idle_keys, rates
from tasks.models.recovery.legal_checks import legal_notes
from tasks.models.recovery.opening import OpeningTotals, Projected, opening_totals
from tasks.models.recovery.people import project_people
from tasks.models.recovery.returns import investment
from tasks.models.recovery.totals import project_totals
from tasks.models.shared.markets import Investment
from tasks.models.shared.swiss_fund.law import Law, LegalFigure


class ReserveTarget(NamedTuple):
    """The probability with which the fluctuation reserve keeps a fund covered for `years`."""

    confidence: float
    years: int


@dataclass(frozen=True, kw_only=True)
class RecoveryJob:
    """A recovery run that is ready to compute: the plan, its returns, and what to report.

    Attributes:
        reserve: None without a simulation.
        has_minimums: Whether a legal minimum can raise the vested benefits.
        age_groups: The numbers of the age groups that have members, if ages are known.
    """

    plan: Plan
    years: range
    recovery_period: int
    investment: Investment
    reserve: ReserveTarget | None
    has_minimums: bool
    projects_people: bool
    age_groups: list[int]
    notes: list[Note]


def prepare(scenario: RecoveryScenario, inputs: Inputs) -> RecoveryJob:
    """Build a scenario's job, and refuse a scenario that cannot run."""
    stated, years, law = unrecorded(scenario), scenario.years.range, Law.read(inputs)
    consistency.require_consistent(stated)
    reserve = None
    if scenario.simulation:
        section = scenario.fluctuation_reserve
        reserve = ReserveTarget(section.confidence, section.years)
    # The required return on the last day looks one year further.
    ahead = range(years[0], years[0] + max(len(years), reserve.years if reserve else 0) + 1)
    opening, technical = opening_totals(scenario, inputs), rates.technical_rates(scenario, ahead)
    valued, groups = opening.valued, []
    if valued:
        groups = np.unique(age_groups(valued.actives.birth_year, years[0])).tolist()
    if valued and scenario.projects_people:
        projected, groups = (
            project_people(scenario, opening, valued, technical, inputs),
            [*groups, ENTRANTS],
        )
    else:
        projected = project_totals(scenario, opening, technical, inputs)
    keeps_shadow = projected.basics.keeps_shadow
    consistency.require_shadow(stated, keeps_shadow=keeps_shadow)
    plan, invested = _plan(scenario, opening, projected, law), investment(scenario, ahead, inputs)
    usual_period = int(law.value(LegalFigure.USUAL_PERIOD, years[0]))
    cuts_pensions = any(
        regime.pensioner_contribution or regime.indexation < 0
        for year in plan.years
        for regime in year.regimes
    )
    return RecoveryJob(
        plan=plan,
        years=years,
        recovery_period=scenario.recovery_period or min(usual_period, len(years)),
        investment=invested,
        reserve=reserve,
        has_minimums=keeps_shadow or bool(valued and valued.actives.minimum_benefit.any()),
        projects_people=scenario.projects_people,
        age_groups=groups,
        notes=[
            *checks.scenario_notes(stated, opening, plan, usual_period),
            *idle_keys.notes(stated),
            *(valued.notes if valued else []),
            *projected.notes,
            *invested.notes,
            *legal_notes(
                stated,
                plan,
                invested,
                law,
                keeps_shadow=keeps_shadow,
                voluntary_increases=scenario.fund.voluntary_increases if cuts_pensions else 0.0,
            ),
        ],
    )


def _plan(
    scenario: RecoveryScenario, opening: OpeningTotals, projected: Projected, law: Law
) -> Plan:
    """The engine's plan."""
    fund, reserve = scenario.fund, scenario.fund.employer_reserve
    years = list(rates.plan_years(scenario, projected.basics, law))
    has_premium = any(regime.risk_premium for year in years for regime in year.regimes)
    paid_in = fund.savings_contribution_rate
    if paid_in is None and not scenario.projects_people:
        paid_in = opening.credit_rate
    return Plan(
        opening=BalanceSheet(
            assets=fund.assets - reserve.without_waiver - reserve.with_waiver,
            waived_reserve=reserve.with_waiver,
            active_capital=opening.active_capital,
            pensioner_capital=opening.pensioner_capital,
            provisions_by_name=opening.provisions,
            book=projected.book,
        ),
        rates=ConstantRates(
            savings_contribution_rate=paid_in,
            risk_contribution_rate=fund.risk_contribution_rate or 0.0,
            risk_cost_rate=fund.risk_cost_rate or 0.0,
            cost_rate=fund.cost_rate or 0.0,
            lump_sum_share=fund.lump_sum_share or 0.0,
            employer_share=fund.employer_share if has_premium else 1.0,
        ),
        years=years,
        stages=[Trigger(stage.below, stage.until) for stage in scenario.measures.stages],
        dynamic=fund.evolution == "dynamic",
        interest_policy=rates.interest_policy(fund),
    )
