"""Turn a points scenario and its checked inputs into the engine's arguments."""

from dataclasses import dataclass
from functools import partial

from schemas.notes import Kind, Note, note
from schemas.scenarios.fields import required
from schemas.scenarios.points import PointsScenario, Projection, Scheme
from tasks.engines.points import steering
from tasks.engines.points.membership import Membership
from tasks.engines.points.weighing import Valuation, WeighingBasis
from tasks.models.base import Inputs
from tasks.models.points import checks, members
from tasks.models.shared.markets import Investment, investment


@dataclass(frozen=True, kw_only=True)
class PreparedProjection:
    """What a projection needs: its years, the members, the board's rule and the returns."""

    years: range
    membership: Membership
    rule: steering.Rule
    investment: Investment


@dataclass(frozen=True, kw_only=True)
class PreparedScheme:
    """A points scheme ready to be weighed in `year`, and to be projected if that is asked for."""

    year: int
    scheme: Scheme
    basis: WeighingBasis
    valuation: Valuation
    projection: PreparedProjection | None
    notes: list[Note]


def prepare(scenario: PointsScenario, inputs: Inputs) -> PreparedScheme:
    """The scheme with its first year's valuation, as stated or computed from its members."""
    scheme, projection = scenario.scheme, None
    notes = [*checks.implausible_keys(scenario), *checks.unused_keys(scenario)]
    if scenario.valuation:
        valuation = Valuation(**dict(scenario.valuation))
    else:
        membership, member_notes = members.membership(scenario, inputs)
        valuation = next(membership.project()).valuation
        notes += member_notes
        if scenario.projection:
            projection = _projection(scenario, scenario.projection, membership, inputs)
            notes += [*projection.investment.notes, _standard_career_note(projection.years)]
    return PreparedScheme(
        year=scenario.year,
        scheme=scheme,
        basis=WeighingBasis(
            purchase_price=scheme.purchase_price,
            call_rate=scheme.call_rate,
            expenses=scheme.expenses,
            interest=scheme.interest,
        ),
        valuation=valuation,
        projection=projection,
        notes=notes,
    )


def _projection(
    scenario: PointsScenario, section: Projection, membership: Membership, inputs: Inputs
) -> PreparedProjection:
    """The projection that a scenario states. By default the reserves earn `scheme.interest`."""
    scheme, years = scenario.scheme, range(scenario.year, section.until + 1)
    return PreparedProjection(
        years=years,
        membership=membership,
        investment=investment(
            scenario,
            years,
            otherwise=scheme.interest,
            net_of=section.revaluation or 0.0,
            inputs=inputs,
        ),
        rule=_rule(section, scheme, years),
    )


def _rule(projection: Projection, scheme: Scheme, years: range) -> steering.Rule:
    """The function that sets each year's service value, as `projection.rule` names it."""
    if projection.rule == "converging":
        return partial(steering.converging, projection.max_cut or 0.0)
    if projection.rule == "pay_as_you_go":
        return steering.pay_as_you_go
    yields = [scheme.service_value / scheme.purchase_price] * len(years)
    if projection.fixed_yield:
        yields = [required("projection.fixed_yield", projection.fixed_yield, y) for y in years]
    return partial(steering.fixed_yield, yields)


def _standard_career_note(years: range) -> Note:
    """A note of what each generation's internal rate of return assumes."""
    return note(
        Kind.ASSUMPTION,
        "generations_standard_career",
        "projection",
        "Assumed for the generations' returns: all have the entrants' career, today's yield held "
        "before {first}, and that of {last} holds after it.",
        first=years[0],
        last=years[-1],
    )
