"""Preparing the simulation of one career of unit premiums."""

from typing import NamedTuple

from schemas.errors import InputError
from schemas.notes import Kind, Note, note
from schemas.scenarios.base import Simulation
from schemas.scenarios.guarantee import GuaranteeScenario
from tasks.engines.guarantee.career import Career
from tasks.models.base import Inputs, beyond_verified
from tasks.models.guarantee.prepare import design
from tasks.models.shared.article_24.law import Law
from tasks.models.shared.article_24.simulated import rate_paths


class CareerJob(NamedTuple):
    """A career that is ready to simulate, with its paths, seed and notes."""

    career: Career
    simulation: Simulation
    notes: list[Note]


def prepare_career(scenario: GuaranteeScenario, inputs: Inputs) -> CareerJob:
    """Build a career's model from its scenario, or refuse one that the five-year rule decides."""
    plan, career, market = scenario.plan, scenario.career, scenario.market
    assert career and market and scenario.simulation  # noqa: PT018
    law = Law(scenario.legal_rate, inputs)
    law.require_in_force("career.start", career.start)
    years = range(career.start, career.start + career.years + 1)
    rates, notes = rate_paths(market, law, years, inputs, equity=design.holds_equity(plan))
    if plan.five_year_rule:
        if career.years < (indexed := design.indexed_years(inputs)):
            raise InputError(
                f"career.years: found {career.years}; under {indexed} years the guarantee follows "
                "the pivot index, so use `members`, or set plan.five_year_rule to false"
            )
        notes += beyond_verified("plan.law", law.verified_through, years[-1])
        notes.append(
            note(
                Kind.LIMIT,
                "career_has_no_early_exit",
                "plan.five_year_rule",
                "The member stays to retirement, so the five-year rule never applies. "
                "Someone who left in the first {years} years could be owed less than the "
                "guarantee shown.",
                years=indexed,
            )
        )
    notes += [design.measure_note(plan, market), *design.unused_fund_keys(plan)]
    engine = Career(
        rates=rates,
        fund=design.fund(plan),
        method=design.method(plan),
        compounding=plan.compounding,
    )
    return CareerJob(engine, scenario.simulation, notes)
