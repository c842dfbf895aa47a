"""The metrics of a points scheme's weighing and of its projection."""

from dataclasses import replace
from functools import partial

from schemas.metrics import Metric, Unit, YearMeaning

_weighed = partial(
    Metric, year_meaning=YearMeaning.CALENDAR_YEAR, date_convention="the year weighed"
)
_opening = partial(
    Metric, year_meaning=YearMeaning.JANUARY_1, date_convention="1 January of the year weighed"
)
_flow = partial(
    Metric,
    year_meaning=YearMeaning.CALENDAR_YEAR,
    date_convention="over the year, settled on 31 December",
)
_closing = partial(Metric, year_meaning=YearMeaning.DECEMBER_31, date_convention="31 December")
_born = partial(
    Metric, year_meaning=YearMeaning.BIRTH_YEAR, date_convention="the generation's year of birth"
)

_METRICS = {
    "current_yield": _weighed(
        label="current yield",
        meaning="Today's service value over the purchase price",
        unit=Unit.FRACTION,
    ),
    "cash_yield": _weighed(
        label="cash yield",
        meaning="The yield at which the year's net contributions equal its pensions",
        unit=Unit.FRACTION,
    ),
    "actuarial_yield": _weighed(
        label="actuarial yield",
        meaning="The yield that solves the weighing equation",
        unit=Unit.FRACTION,
    ),
    "actuarial_service_value": _weighed(
        label="actuarial service value",
        meaning="The service value that the weighing supports",
        unit=Unit.POINT_VALUE,
    ),
    "historical_yield": _weighed(
        label="historical yield",
        meaning="The service value over the purchase price, in the scheme's history",
        unit=Unit.FRACTION,
        date_convention="the year of the history's row",
    ),
    "purchase_price": _weighed(
        label="purchase price",
        meaning="The contribution that buys one point, before the call rate",
        unit=Unit.POINT_VALUE,
    ),
    "coverage_ratio": _opening(
        label="coverage ratio",
        meaning="The reserves over the past liabilities, at the service value then in force",
        unit=Unit.FRACTION,
    ),
    "reserve_months": _closing(
        label="reserves in months of pensions",
        meaning="Twelve times the reserves, over the year's pensions",
        unit=Unit.NUMBER,
    ),
    "lowest_reserve_months": _weighed(
        label="lowest reserves over the horizon, in months of pensions",
        meaning="The lowest reserve_months over the floor's horizon",
        unit=Unit.NUMBER,
        date_convention="the first year of the horizon",
    ),
    "floor_breach_probability": _weighed(
        label="probability of breaking the floor within the horizon",
        meaning="The chance that a year of the floor's horizon closes under the floor",
        unit=Unit.FRACTION,
        date_convention="the first year of the horizon",
        is_probability=True,
    ),
    "indexation": _flow(
        label="indexation of the service value",
        meaning="The growth of the service value from the year before",
        unit=Unit.FRACTION,
        date_convention="from the year before",
    ),
    "free_points": _flow(
        label="number of free points",
        meaning="The points granted in the year without a contribution",
        unit=Unit.POINTS,
    ),
    "deficit": _opening(
        label="deficit",
        meaning="Past liabilities less reserves, at the actuarial or the current service value",
        unit=Unit.MONEY,
    ),
    "perpetuity": _flow(
        label="perpetuity",
        meaning="The yearly interest on the deficit",
        unit=Unit.MONEY,
    ),
    "points_bought": _flow(
        label="number of points bought",
        meaning="The points that the actives buy in the year",
        unit=Unit.POINTS,
    ),
    "points_in_payment": _flow(
        label="number of points in payment",
        meaning="The points paid to pensioners and survivors",
        unit=Unit.POINTS,
    ),
    "new_liabilities": _flow(
        label="value of the points bought",
        meaning="The present value of the points bought or granted, at a service value of 1",
        unit=Unit.POINTS,
    ),
    "past_liabilities": _opening(
        label="value of the points held",
        meaning="The present value of all points held, at a service value of 1",
        unit=Unit.POINTS,
    ),
    "contributions": _flow(
        label="contributions",
        meaning="Contributions as called, before expenses",
        unit=Unit.MONEY,
    ),
    "pensions": _flow(
        label="pensions",
        meaning="Pensions at the service value that the rule sets",
        unit=Unit.MONEY,
    ),
    "service_value": _weighed(
        label="service value",
        meaning="The service value that the rule sets",
        unit=Unit.POINT_VALUE,
    ),
    "steered_yield": _weighed(
        label="steered yield",
        meaning="The service value that the rule sets, over the purchase price",
        unit=Unit.FRACTION,
    ),
    "reserves": _closing(
        label="reserves",
        meaning="The scheme's reserves, negative once it borrows",
        unit=Unit.MONEY,
    ),
    "closing_deficit": _closing(
        label="closing deficit",
        meaning="Past liabilities less reserves at the year's end, at the year's service value",
        unit=Unit.MONEY,
    ),
    "exhaustion_probability": _closing(
        label="probability that the reserves have run out",
        meaning="The chance that the reserves have run out",
        unit=Unit.FRACTION,
        is_probability=True,
    ),
    "exhaustion_year": _weighed(
        label="year in which the reserves run out",
        meaning="The first year that closes with a debt",
        unit=Unit.YEAR,
        date_convention="the first year weighed",
    ),
    "internal_rate_of_return": _born(
        label="internal rate of return",
        meaning="A generation's return on its contributions, over a standard career",
        unit=Unit.FRACTION,
    ),
    "rights_paid": _born(
        label="share of today's rights that will be paid",
        meaning="What today's points will pay, over their worth at today's service value",
        unit=Unit.FRACTION,
    ),
}


def metrics(price_year: int | None, *, is_projected: bool = True) -> dict[str, Metric]:
    """The metrics of a scheme, with money at the prices of `price_year` or else current ones.

    A scheme that is only weighed has no reserves but those of 1 January.
    """
    found = {
        name: replace(metric, price_year=price_year) if metric.unit.is_money else metric
        for name, metric in _METRICS.items()
    }
    if not is_projected:
        found["reserve_months"] = _opening(
            label=found["reserve_months"].label,
            meaning="Twelve times the reserves, over the year's pensions at today's service value",
            unit=Unit.NUMBER,
        )
    return found
