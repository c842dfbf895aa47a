"""A scenario's dated levers, economy and rule, as the engine takes them."""

import math
from collections.abc import Sequence
from functools import partial

from schemas.scenarios.fields import entry_of, in_force, required
from schemas.scenarios.points import PointsScenario, Projection, Scheme
from schemas.scenarios.points_steering import Indexation as IndexationSection
from tasks.engines.points import steering
from tasks.engines.points.course import Levers, SchemeYear
from tasks.engines.points.economy import Economy, Indexation, Shock, Uncertainty
from tasks.engines.points.reserve_floor import Floor, HighestIndexation
from tasks.engines.points.weighing import WeighingBasis


def first_basis(scheme: Scheme, year: int) -> WeighingBasis:
    """The terms of the weighing in the year weighed."""
    return WeighingBasis(
        purchase_price=required("scheme.purchase_price", scheme.purchase_price, year),
        call_rate=required("scheme.call_rate", scheme.call_rate, year),
        expenses=scheme.expenses,
        interest=scheme.interest,
    )


def levers(scenario: PointsScenario, years: range) -> Levers:
    """The purchase price, call rate and free points of each year."""
    scheme, projection = scenario.scheme, scenario.projection
    terms = ((projection and projection.indexation) or IndexationSection()).purchase_price
    first = required("scheme.purchase_price", scheme.purchase_price, years[0])
    return Levers(
        purchase_prices=[first, *(entry_of(scheme.purchase_price, y) for y in years[1:])],
        indexation=Indexation(_margins(terms.margin, years), no_cut=terms.no_cut),
        call_rates=[required("scheme.call_rate", scheme.call_rate, y) for y in years],
        free_points=[in_force(scheme.free_points, y) or 0.0 for y in years],
    )


def _margins(schedule: dict[int, float] | None, years: range, none: float = 0.0) -> list[float]:
    """Each year's margin. The first year's values are given, so it has none."""
    margins = (in_force(schedule, year) for year in years[1:])
    return [none, *(none if margin is None else margin for margin in margins)]


def central_economy(scenario: PointsScenario, years: range) -> Economy:
    """The stated growth of prices and wages. Without `economy`, both stand still."""
    if scenario.projection is None or (section := scenario.economy) is None:
        return Economy([0.0] * len(years), [0.0] * len(years))

    def rates(key: str, schedule: dict[int, float]) -> list[float]:
        # The first year's values are given, so a schedule may start in the second.
        start = years[0] + (min(schedule) > years[0])
        return [required(f"economy.{key}", schedule, max(year, start)) for year in years]

    return Economy(rates("inflation", section.inflation), rates("wage_growth", section.wage_growth))


def uncertainty(scenario: PointsScenario) -> Uncertainty | None:
    """The surprises in prices and wages, or None if they are not simulated."""
    section = scenario.economy
    if not (scenario.simulation and section):
        return None
    of_prices, of_wages = section.inflation_volatility or 0.0, section.wage_volatility or 0.0
    if not (of_prices or of_wages):
        return None
    # A market has no single draw for the year's return.
    is_linked = bool(not scenario.market and scenario.volatility)
    return Uncertainty(
        inflation=Shock(of_prices, section.inflation_correlation if is_linked and of_prices else 0),
        real_wages=Shock(of_wages, section.wage_correlation if is_linked and of_wages else 0),
        persistence=section.persistence,
    )


def floor(scenario: PointsScenario) -> Floor | None:
    """The floor under the reserves. Without a horizon, each year stands alone."""
    if (section := scenario.scheme.floor) is None:
        return None
    horizon = (scenario.projection and section.horizon) or 1
    return Floor(months=section.months or 0.0, coverage=section.coverage or 0.0, horizon=horizon)


def rule(
    scenario: PointsScenario,
    projection: Projection,
    *,
    forecast: Sequence[SchemeYear],
    economy: Economy,
    returns: Sequence[float],
) -> steering.Rule:
    """The function that sets each year's service value, as `projection.rule` names it."""
    years = range(scenario.year, projection.until + 1)
    terms = (projection.indexation or IndexationSection()).service_value
    match projection.rule:
        case "pay_as_you_go":
            return steering.pay_as_you_go
        case "pay_out_interest":
            return partial(steering.pay_out_interest, returns)
        case "converging":
            return partial(steering.converging, projection.max_cut or 0.0)
        case "indexed":
            indexation = Indexation(_margins(terms.margin, years), no_cut=terms.no_cut)
            return partial(steering.indexed, indexation)
        case "reserve_floor" if held := floor(scenario):
            max_cut = 0.0 if terms.no_cut else projection.max_cut
            return HighestIndexation(
                floor=held,
                forecast=forecast,
                economy=economy,
                returns=returns,
                highest_margins=_margins(terms.highest_margin, years, none=math.inf),
                lowest_growth=0.0 if max_cut is None else 1 - max_cut,
            )
    price = required("scheme.purchase_price", scenario.scheme.purchase_price, years[0])
    yields = [scenario.scheme.service_value / price] * len(years)
    if projection.fixed_yield:
        yields = [required("projection.fixed_yield", projection.fixed_yield, y) for y in years]
    return partial(steering.fixed_yield, yields)
