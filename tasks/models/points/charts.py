"""What a report shows of the `points` model."""

from schemas.metrics import Series
from tasks.models.points.front_page import STUDIES
from tasks.models.points.metrics import metrics
from tasks.models.presentation import (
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
    studies=STUDIES,
    other_metrics=list(metrics(None, is_projected=False).values()),
    segments={
        "after_call": "after the call rate",
        "at_current_value": "at today's service value",
        "nominal": "nominal",
    },
    keys={
        "scheme.service_value": "service value",
        "scheme.purchase_price": "purchase price",
        "scheme.call_rate": "call rate",
        "scheme.interest": "interest on the reserves",
        "scheme.retirement_age": "retirement age",
        "projection.entrant_growth": "growth in the number of entrants",
        "projection.indexation.service_value.margin": "margin on the indexation of pensions",
        "economy.inflation": "inflation",
        "economy.wage_growth": "wage growth",
        "mortality.factor": "level of mortality",
    },
    cautions={
        "floor_broken_today": "On 1 January {year} the reserves are already under their floor.",
        "reserves_exhausted": "Once the reserves have run out, the figures count pensions that "
        "nobody has financed.",
        "reserves_exhausted_on_some_paths": "Where the reserves run out, the figures count "
        "pensions that nobody has financed.",
        "reserves_hoarded": "This rule never spends the reserves or their interest, so it pays "
        "less than the scheme could.",
    },
)
