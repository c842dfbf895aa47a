"""What a weighing and its projection measure."""

from schemas.metrics import old_metric

_WEIGHED = "the year weighed"
_OPENING = "1 January of the year weighed"
_OVER = "over the year, settled on 31 December"
_BORN = "the generation's year of birth"

METRICS = {
    "current_yield": old_metric(
        "Today's service value over the purchase price", "fraction", _WEIGHED
    ),
    "cash_yield": old_metric("The yield at which receipts equal spending", "fraction", _WEIGHED),
    "actuarial_yield": old_metric(
        "The yield that solves the weighing equation", "fraction", _WEIGHED
    ),
    "actuarial_service_value": old_metric(
        "The service value that the weighing supports", "point_value", _WEIGHED
    ),
    "deficit": old_metric(
        "Past liabilities less reserves, at the actuarial or the current service value",
        "currency",
        _OPENING,
    ),
    "perpetuity": old_metric("The yearly interest on the deficit", "currency", _OVER),
    "points_bought": old_metric("Points bought by the actives", "points", _OVER),
    "points_in_payment": old_metric("Points paid to pensioners and survivors", "points", _OVER),
    "new_liabilities": old_metric(
        "Worth of the points bought, at a service value of 1", "points", _OVER
    ),
    "past_liabilities": old_metric(
        "Worth of all points held, at a service value of 1", "points", _OPENING
    ),
    "contributions": old_metric("Contributions as called, before expenses", "currency", _OVER),
    "pensions": old_metric("Pensions at the service value that the rule sets", "currency", _OVER),
    "service_value": old_metric("The service value that the rule sets", "point_value", _WEIGHED),
    "steered_yield": old_metric("The rule's value over the purchase price", "fraction", _WEIGHED),
    "reserves": old_metric("Reserves; negative once the scheme borrows", "currency", "31 December"),
    "closing_deficit": old_metric(
        "The deficit at the year's service value", "currency", "31 December"
    ),
    "exhaustion_probability": old_metric(
        "The chance that the reserves have run out", "fraction", "31 December"
    ),
    "exhaustion_year": old_metric(
        "The first year that closes with a debt", "year", "the first year weighed"
    ),
    "internal_rate_of_return": old_metric(
        "A generation's return on its contributions, over a standard career", "fraction", _BORN
    ),
    "rights_paid": old_metric(
        "What today's points will pay, over their worth at today's value", "fraction", _BORN
    ),
}
