"""What a report shows of the `points` model."""

from schemas.metrics import Series
from tasks.models.presentation import (
    Crossing,
    Parts,
    Presentation,
    Snapshot,
    Trend,
)

PRESENTATION = Presentation(
    "Points scheme",
    [
        Trend("Reserves in months of pensions", Series("reserve_months"), fan=True, level=0),
        Trend("Return by generation", Series("internal_rate_of_return"), fan=True, level=0),
        Snapshot("Yields today", [Series(f"{k}_yield") for k in ("current", "cash", "actuarial")]),
        Trend("Reserves", Series("reserves"), fan=True, level=0),
        Trend("Service value", Series("service_value"), fan=True),
        Trend(
            "Chance of breaking the floor within its horizon",
            Series("floor_breach_probability", "all", "mean"),
        ),
        Trend(
            "Yield in the scheme's history", Series("historical_yield", "after_call"), steps=True
        ),
        Trend("Deficit left to later generations", Series("closing_deficit"), fan=True, level=0),
        Trend("Today's rights that will be paid", Series("rights_paid"), level=1),
        Trend("Chance of empty reserves", Series("exhaustion_probability", "all", "mean")),
        Parts(
            "Yields by year",
            [Series(f"{kind}_yield") for kind in ("steered", "cash", "actuarial")],
            stacked=False,
        ),
    ],
    leading=[
        Series("current_yield"),
        Series("actuarial_yield"),
        Series("deficit", "at_current_value"),
        Series("floor_breach_probability"),
        Series("exhaustion_probability"),
        Series("reserve_months"),
        Series("rights_paid"),
        Series("internal_rate_of_return"),
    ],
    told=8,
    crossing=Crossing("reserves", 0, below=True),
)
