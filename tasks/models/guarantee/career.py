"""The guarantee on a career of unit premiums."""

from typing import NamedTuple

from schemas.errors import InputError
from schemas.metrics import Headline
from schemas.run import Results
from schemas.scenarios.base import Simulation
from schemas.scenarios.guarantee import GuaranteeScenario
from tasks.engines import monte_carlo
from tasks.engines.guarantee.career import Career
from tasks.models.base import Inputs, estimates_table
from tasks.models.execution import Execution
from tasks.models.guarantee import common
from tasks.models.shared.article_24.law import Law
from tasks.models.shared.article_24.simulated import rate_paths


class Job(NamedTuple):
    career: Career
    simulation: Simulation
    notes: list[str]


def prepare(scenario: GuaranteeScenario, inputs: Inputs) -> Job:
    plan, career, market = scenario.plan, scenario.career, scenario.market
    assert career and market and scenario.simulation  # noqa: PT018
    law = Law(scenario.legal_rate, inputs)
    law.require_in_force("career.start", career.start)
    rates, warnings = rate_paths(
        market, law, range(career.start, career.start + career.years + 1), inputs
    )
    if plan.five_year_rule and career.years < 5:
        raise InputError(
            f"career.years: found {career.years}; under five years the guarantee follows the "
            "pivot index, so use `members`, or set plan.five_year_rule to false"
        )
    if plan.five_year_rule:
        warnings.append(
            "The member stays to retirement, so the five-year rule never applies. Someone who left "
            "in the first five years could be owed less than the guarantee shown."
        )
    engine = Career(rates, common.fund(plan), common.method(plan), plan.compounding)
    return Job(engine, scenario.simulation, [*warnings, common.measure(plan, market)])


def compute(job: Job, execution: Execution) -> Results:
    estimates = monte_carlo.estimate(
        job.career, job.simulation.paths, job.simulation.seed, *execution
    )
    retirement = job.career.years[-1]
    headlines = [
        *(Headline("extra_cost", retirement, s) for s in ("mean", "p95", "prob_above_10%")),
        Headline("funding_level", retirement, "p50"),
        Headline("account", retirement, "p50"),
    ]
    return Results(estimates_table(estimates), common.metrics("premiums"), headlines)
