"""Turn a points scenario and its checked inputs into the engine's arguments."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl

from schemas.errors import InputError, spans
from schemas.notes import Kind, Note, note
from schemas.scenarios.fields import ALWAYS, compounded
from schemas.scenarios.points import PointsScenario, Projection
from schemas.scenarios.reads import unrecorded
from tasks.engines.points import course, steering, weighing
from tasks.engines.points.economy import Economy, Uncertainty
from tasks.engines.points.membership import Membership
from tasks.engines.points.reserve_floor import Floor
from tasks.engines.points.weighing import Valuation, WeighingBasis
from tasks.models.base import Inputs
from tasks.models.points import checks, levers
from tasks.models.points.members import Members, members
from tasks.models.points.past import PastTerms, past_terms
from tasks.models.shared.markets import Investment, investment


@dataclass(frozen=True, kw_only=True)
class PreparedProjection:
    """What a projection needs: its years, the members, the board's levers and rule, the returns.

    Attributes:
        as_lived: The members' cohorts at the ages at which they did or will retire.
        forecast: The years in the central `economy`, beyond `years` if the rule looks ahead.
        is_nominal: Whether the scenario states an economy.
        follows_prices: Whether the service value follows prices after the last year, not wages.
        hoards: Whether the rule never spends the reserves or their interest.
        price_level: The index of the prices at which amounts are given, or None for current ones.
    """

    years: range
    membership: Membership
    as_lived: Membership
    levers: course.Levers
    forecast: Sequence[course.SchemeYear]
    economy: Economy
    uncertainty: Uncertainty | None
    is_nominal: bool
    rule: steering.Rule
    follows_prices: bool
    hoards: bool
    investment: Investment
    past: PastTerms
    price_level: float | None


@dataclass(frozen=True, kw_only=True)
class PreparedScheme:
    """A points scheme ready to be weighed in `year`, and to be projected if that is asked for.

    `price_year` is that of the results' money, or None for current money.
    """

    year: int
    service_value: float
    reserves: float
    basis: WeighingBasis
    valuation: Valuation
    floor: Floor | None
    history: pl.DataFrame | None
    projection: PreparedProjection | None
    price_year: int | None
    notes: list[Note]


def prepare(scenario: PointsScenario, inputs: Inputs) -> PreparedScheme:
    """The scheme with its first year's valuation, as stated or computed from its members."""
    scheme, year, projection = scenario.scheme, scenario.year, None
    basis, as_stated = levers.first_basis(scheme, year), unrecorded(scenario)
    notes = [*checks.implausible_keys(as_stated), *checks.unused_keys(as_stated)]
    if scenario.valuation:
        valuations = [Valuation(**dict(scenario.valuation))]
    else:
        years = _years_ahead(scenario)
        found = members(scenario, inputs, until=years[-1])
        terms, economy = levers.levers(scenario, years), levers.central_economy(scenario, years)
        forecast = course.scheme_years(found.membership, terms, economy, basis)
        notes += found.notes
        if section := scenario.projection:
            projection, more = _projection(
                scenario, section, inputs, found, terms=terms, economy=economy, forecast=forecast
            )
            forecast, notes = forecast[: len(projection.years)], notes + more
        valuations = [each.valuation for each in forecast]
    _require_a_solution(valuations, basis, year)
    return PreparedScheme(
        year=year,
        service_value=scheme.service_value,
        reserves=scheme.reserves,
        basis=basis,
        valuation=valuations[0],
        floor=levers.floor(scenario),
        history=inputs["history"].table if scenario.history else None,
        projection=projection,
        price_year=scenario.prices if projection and projection.is_nominal else year,
        notes=notes,
    )


def _years_ahead(scenario: PointsScenario) -> range:
    """The years to project. The rule reserve_floor looks a horizon past the last one."""
    if (projection := scenario.projection) is None:
        return range(scenario.year, scenario.year + 1)
    floor = levers.floor(scenario) if projection.rule == "reserve_floor" else None
    return range(scenario.year, projection.until + (floor.horizon if floor else 1))


def _require_a_solution(valuations: Sequence[Valuation], basis: WeighingBasis, first: int) -> None:
    """Refuse an interest so negative that no service value solves a year's weighing."""
    unsolved = [
        year
        for year, each in enumerate(valuations, first)
        if each.points_bought and weighing.yearly_cost(each, basis) <= 0
    ]
    if unsolved:
        raise InputError(
            f"scheme.interest: at {basis.interest:.2%} the weighing has no solution in "
            f"{spans(unsolved)}, since new_liabilities + interest × past_liabilities is not above "
            "0; raise it"
        )


def _projection(
    scenario: PointsScenario,
    section: Projection,
    inputs: Inputs,
    found: Members,
    *,
    terms: course.Levers,
    economy: Economy,
    forecast: Sequence[course.SchemeYear],
) -> tuple[PreparedProjection, list[Note]]:
    """The projection that a scenario states, and its notes."""
    year, years = scenario.year, range(scenario.year, section.until + 1)
    invested = _investment(scenario, section, inputs, economy)
    past, past_notes = past_terms(
        scenario,
        section.past,
        inputs["history"] if scenario.history else None,
        first_entry=int(found.membership.cohorts.births.min()) + section.entry_age,
    )
    projection = PreparedProjection(
        years=years,
        membership=found.membership,
        as_lived=found.as_lived,
        levers=terms,
        forecast=forecast,
        economy=economy,
        uncertainty=levers.uncertainty(scenario),
        is_nominal=scenario.economy is not None,
        rule=levers.rule(
            scenario, section, forecast=forecast, economy=economy, returns=invested.expected
        ),
        follows_prices=section.rule in ("indexed", "reserve_floor"),
        hoards=section.rule == "pay_as_you_go" and scenario.scheme.reserves > 0,
        investment=invested,
        past=past,
        price_level=_price_level(scenario, year),
    )
    return projection, [*invested.notes, *past_notes, *_assumptions(projection)]


def _investment(
    scenario: PointsScenario, section: Projection, inputs: Inputs, economy: Economy
) -> Investment:
    """The returns on the reserves. By default they earn `scheme.interest` on top of inflation."""
    years, interest = _years_ahead(scenario), scenario.scheme.interest
    if scenario.economy is None:
        net_of = section.revaluation or 0.0
        return investment(scenario, years, otherwise=interest, net_of=net_of, inputs=inputs)
    rates = [(1 + interest) * (1 + float(rate)) - 1 for rate in economy.inflation]
    invested = investment(scenario, years, otherwise=rates, inputs=inputs)
    if invested.expected == rates:
        invested.notes.append(
            note(
                Kind.ASSUMPTION,
                "return_is_interest_and_inflation",
                "expected_return",
                "No expected_return is stated, so the reserves earn scheme.interest on top of "
                "inflation: {rate:.2%} in {year}.",
                rate=rates[0],
                year=years[0],
            )
        )
    return invested


def _price_level(scenario: PointsScenario, year: int) -> float | None:
    """The central index of prices in the year `prices`, that of `year` being 1."""
    if not (scenario.economy and scenario.prices):
        return None
    inflation = scenario.economy.inflation
    if ALWAYS not in inflation and min(inflation) > (needed := min(scenario.prices, year) + 1):
        raise InputError(f"prices: economy.inflation starts after {needed}; give it from then on")
    return compounded(inflation, year, scenario.prices)


def _assumptions(projection: PreparedProjection) -> Iterator[Note]:
    """Yield notes on what each generation's internal rate of return assumes."""
    yield note(
        Kind.ASSUMPTION,
        "generations_standard_career",
        "projection",
        "Assumed for the generations' returns: all have the entrants' career, and the service "
        "value of {last} holds after it, but for its indexation.",
        last=projection.years[-1],
    )
    indexation = projection.levers.indexation
    if projection.uncertainty and (indexation.no_cut or np.any(indexation.margins)):
        yield note(
            Kind.LIMIT,
            "careers_at_mean_purchase_price",
            "projection.indexation.purchase_price",
            "In the generations' returns, a wage buys the same points on every path: their mean.",
        )
