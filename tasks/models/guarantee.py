"""The `guarantee` model: a career of unit premiums on simulated markets."""

from typing import NamedTuple

import numpy as np

from schemas.errors import InputError
from schemas.guarantee import GuaranteeScenario, Plan
from schemas.run import Headline, Metric, Results
from schemas.scenario import Simulation
from tasks.engines import monte_carlo
from tasks.engines.guarantee import OLO_MATURITY, Career, Fund
from tasks.engines.market import Equity, Market, Vasicek
from tasks.models import article_24
from tasks.models.article_24.law import Law
from tasks.models.article_24.simulated import simulated_law
from tasks.models.base import Inputs, Machine, Model, estimates_table

_STOCK = "1 January, after that day's premium and before that day's payouts"
METRICS = {
    "reserves": Metric("What the premiums have earned", "premiums", _STOCK),
    "guarantee": Metric("The premiums compounded at the legal rate", "premiums", _STOCK),
    "deficit": Metric("What the reserves lack of the guarantee, or zero", "premiums", _STOCK),
    "funding_level": Metric("Reserves over the account, so at most 1", "fraction", _STOCK),
    "extra_cost": Metric("The deficit over the premiums paid", "fraction", _STOCK),
    "account": Metric("The higher of reserves and guarantee", "premiums", _STOCK),
    "legal_rate": Metric("The guaranteed return", "fraction", "the year in which it applies"),
    "employer_payment": Metric("The deficit, paid at retirement", "premiums", "over the year"),
}


class _Job(NamedTuple):
    career: Career
    simulation: Simulation
    warnings: list[str]


def _market(scenario: GuaranteeScenario) -> Market:
    equity = scenario.market.equity
    return Market(
        Vasicek(**dict(scenario.market.short_rate)), Equity(**dict(equity)) if equity else Equity()
    )


def _fund(plan: Plan) -> Fund | None:
    if plan.vehicle != "fund" or plan.allocation is None:
        return None
    return Fund(**dict(plan.allocation), bond_maturity=plan.bond_maturity)


def _five_year_rule(scenario: GuaranteeScenario) -> list[str]:
    if not scenario.plan.five_year_rule:
        return []
    if scenario.career.years < 5:
        raise InputError(
            f"career.years: found {scenario.career.years}; under five years the guarantee follows "
            "the pivot index, which a career does not model; set plan.five_year_rule to false"
        )
    return [
        "The member stays to retirement, so the five-year rule never applies. Someone who left "
        "in the first five years could be owed less than the guarantee shown."
    ]


def _prepare(scenario: GuaranteeScenario, inputs: Inputs) -> _Job:
    plan, start, market = scenario.plan, scenario.career.start, _market(scenario)
    years = range(start, start + scenario.career.years + 1)
    law = Law(scenario.legal_rate, inputs)
    law.require_in_force("career.start", start)
    vasicek = market.short_rate
    opening_yield = float(vasicek.zero_rate(OLO_MATURITY, np.array(vasicek.start)))
    rules, past_yields, warnings = simulated_law(law, years, opening_yield, inputs)
    warnings += _five_year_rule(scenario)
    career = Career(
        years,
        market,
        _fund(plan),
        plan.method or ("horizontal" if plan.vehicle == "branch21" else "vertical"),
        plan.compounding,
        rules,
        scenario.legal_rate.average_until,
        past_yields,
    )
    return _Job(career, scenario.simulation, warnings)


def _compute(job: _Job, machine: Machine) -> Results:
    estimates = monte_carlo.estimate(
        job.career, job.simulation.paths, job.simulation.seed, machine.threads, machine.progress
    )
    retirement = job.career.years[-1]
    headlines = [
        *(Headline("extra_cost", retirement, s) for s in ("mean", "p95", "prob_above_10%")),
        Headline("funding_level", retirement, "p50"),
        Headline("account", retirement, "p50"),
    ]
    return Results(estimates_table(estimates), METRICS, headlines)


MODEL: Model[GuaranteeScenario, _Job] = Model(
    GuaranteeScenario,
    sources=lambda scenario: article_24.sources(scenario.legal_rate),
    prepare=_prepare,
    compute=_compute,
)
