"""The `points` model: a scheme weighed once, or steered from year to year."""

from collections.abc import Iterator
from functools import partial

from schemas.scenarios.fields import required
from schemas.scenarios.mortality import Mortality
from schemas.scenarios.points import PointsScenario, Projection, Scheme
from tasks.engines.points import steering
from tasks.engines.points.weighing import Terms, Valuation
from tasks.ingest.sources import Source
from tasks.models.base import Inputs, Model, unused
from tasks.models.points import members, results
from tasks.models.points.charts import PRESENTATION
from tasks.models.points.inputs import READER
from tasks.models.shared.life_tables import basis as mortality
from tasks.models.shared.markets import RETURN_KEYS, investment

_LOW_INTEREST = 0.0025
_KEY_OF_RULE = {"fixed_yield": "fixed_yield", "converging": "max_cut"}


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
    scheme, projection = scenario.scheme, scenario.projection
    warnings = [*_doubts(scenario), *_unused(scenario)]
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
        notes += invested.notes
        notes.append(
            "Assumed for the generations' returns: all have the entrants' career, today's yield "
            f"held before {scenario.year}, and that of {projection.until} holds after it."
        )
    return results.Job(scenario.year, scheme, terms, valuation, course, warnings + notes)


def _doubts(scenario: PointsScenario) -> Iterator[str]:
    scheme = scenario.scheme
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


def _unused(scenario: PointsScenario) -> Iterator[str]:
    if scenario.valuation:
        yield from unused("there are no `members`", scenario, ["mortality", "survivor_pension"])
        yield from unused("there are no `members`", scenario.scheme, ["retirement_age"], "scheme.")
    if (projection := scenario.projection) is None:
        yield from unused("there is no `projection`", scenario, RETURN_KEYS)
        return
    others = [key for rule, key in _KEY_OF_RULE.items() if rule != projection.rule]
    yield from unused(f"the rule is {projection.rule}", projection, others, "projection.")
    if not (scenario.market and scenario.simulation):
        yield from unused("no market is simulated", projection, ["revaluation"], "projection.")


MODEL: Model[PointsScenario, results.Job] = Model(
    PointsScenario, _sources, _prepare, results.compute, presentation=PRESENTATION
)
