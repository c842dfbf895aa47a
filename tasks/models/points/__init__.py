"""The `points` model: a scheme weighed once, or steered from year to year."""

from collections.abc import Iterator
from functools import partial

from schemas.fields import required
from schemas.mortality import Mortality
from schemas.points import PointsScenario, Projection, Scheme
from tasks.engines.points import steering
from tasks.engines.points.weighing import Terms, Valuation
from tasks.ingest.points import READER
from tasks.ingest.sources import Source
from tasks.models import mortality
from tasks.models.base import Inputs, Model
from tasks.models.points import members, results
from tasks.models.returns import investment

_LOW_INTEREST = 0.0025


def _sources(scenario: PointsScenario) -> dict[str, Source]:
    if scenario.members is None:
        return {}
    table = mortality.sources(scenario.mortality or Mortality())
    return {"members": Source(scenario.members, READER), **table}


def _rule(projection: Projection, scheme: Scheme, years: range) -> steering.Rule:
    if projection.rule == "converging":
        return partial(steering.converging, projection.max_cut or 0.0)
    if projection.rule == "pay_as_you_go":
        return steering.pay_as_you_go
    yields = [scheme.service_value / scheme.purchase_price] * len(years)
    if projection.fixed_yield:
        yields = [required("projection.fixed_yield", projection.fixed_yield, y) for y in years]
    return partial(steering.fixed_yield, yields)


def _prepare(scenario: PointsScenario, inputs: Inputs) -> results.Job:
    scheme, projection, warnings = scenario.scheme, scenario.projection, list(_doubts(scenario))
    terms = Terms(scheme.purchase_price, scheme.call_rate, scheme.expenses, scheme.interest)
    if scenario.valuation:
        valuation = Valuation(**dict(scenario.valuation))
        return results.Job(scenario.year, scheme, terms, valuation, None, warnings)
    membership, notes = members.membership(scenario, inputs)
    valuation, course = next(membership.project()).valuation, None
    if projection:
        years = range(scenario.year, projection.until + 1)
        invested = investment(scenario, years, scheme.interest, projection.revaluation or 0.0)
        course = results.Course(years, membership, _rule(projection, scheme, years), invested)
        notes += invested.warnings
        notes.append(
            "Assumed for the generations' returns: all have the entrants' career, today's yield "
            f"held before {scenario.year}, and that of {projection.until} holds after it."
        )
    return results.Job(scenario.year, scheme, terms, valuation, course, warnings + notes)


def _doubts(scenario: PointsScenario) -> Iterator[str]:
    scheme, projection = scenario.scheme, scenario.projection
    low, high = results.PLAUSIBLE_YIELDS
    if not low <= (current := scheme.service_value / scheme.purchase_price) <= high:
        yield f"The current yield is {current:.1%}. Are the point's price and value swapped?"
    if scheme.call_rate < 0.5:
        yield f"The call rate is {scheme.call_rate:.0%}. A surcharge of 27% is written 127%."
    if scheme.interest < _LOW_INTEREST:
        yield (
            f"At an interest of {scheme.interest:.2%} a deficit costs next to nothing, so the "
            "weighing all but ignores the reserves and the past."
        )
    if (ready := scenario.valuation) and ready.past_liabilities < ready.points_in_payment:
        yield "past_liabilities are under one year's points_in_payment. Are both in points?"
    unused = [] if scenario.members else ["mortality", "survivor_pension"]
    if projection is None:
        unused += [
            "expected_return",
            "volatility",
            "market",
            "allocation",
            "bond_maturity",
            "simulation",
        ]
    stated = [key for key in unused if getattr(scenario, key) is not None]
    stated += [
        f"projection.{key}"
        for key, rule in (("fixed_yield", "fixed_yield"), ("max_cut", "converging"))
        if projection and projection.rule != rule and getattr(projection, key) is not None
    ]
    stated += ["scheme.retirement_age"] * bool(scenario.valuation and scheme.retirement_age)
    if projection and projection.revaluation and not (scenario.market and scenario.simulation):
        stated.append("projection.revaluation")
    if stated:
        yield f"Not used by this run: {', '.join(stated)}."


MODEL: Model[PointsScenario, results.Job] = Model(
    PointsScenario, _sources, _prepare, results.compute
)
