"""What a weighing and its projection measure."""

from schemas.run import Metric

_WEIGHED = "the year weighed"
_OPENING = "1 January of the year weighed"
_OVER = "over the year, settled on 31 December"
_BORN = "the generation's year of birth"

METRICS = {
    "current_yield": Metric("Today's service value over the purchase price", "fraction", _WEIGHED),
    "cash_yield": Metric("The yield at which receipts equal spending", "fraction", _WEIGHED),
    "actuarial_yield": Metric("The yield that solves the weighing equation", "fraction", _WEIGHED),
    "actuarial_service_value": Metric(
        "The service value that the weighing supports", "point_value", _WEIGHED
    ),
    "deficit": Metric(
        "Past liabilities less reserves, at the actuarial or the current service value",
        "currency",
        _OPENING,
    ),
    "perpetuity": Metric("The yearly interest on the deficit", "currency", _OVER),
    "points_bought": Metric("Points bought by the actives", "points", _OVER),
    "points_in_payment": Metric("Points paid to pensioners and survivors", "points", _OVER),
    "new_liabilities": Metric(
        "Worth of the points bought, at a service value of 1", "points", _OVER
    ),
    "past_liabilities": Metric(
        "Worth of all points held, at a service value of 1", "points", _OPENING
    ),
    "contributions": Metric("Contributions as called, before expenses", "currency", _OVER),
    "pensions": Metric("Pensions at the service value that the rule sets", "currency", _OVER),
    "service_value": Metric("The service value that the rule sets", "point_value", _WEIGHED),
    "steered_yield": Metric("The rule's value over the purchase price", "fraction", _WEIGHED),
    "reserves": Metric("Reserves; negative once the scheme borrows", "currency", "31 December"),
    "closing_deficit": Metric("The deficit at the year's service value", "currency", "31 December"),
    "exhaustion_probability": Metric(
        "The chance that the reserves have run out", "fraction", "31 December"
    ),
    "exhaustion_year": Metric(
        "The first year that closes with a debt", "year", "the first year weighed"
    ),
    "internal_rate_of_return": Metric(
        "A generation's return on its contributions, over a standard career", "fraction", _BORN
    ),
    "rights_paid": Metric(
        "What today's points will pay, over their worth at today's value", "fraction", _BORN
    ),
}
