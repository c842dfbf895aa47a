"""What a report shows of the `guarantee` model."""

from schemas.metrics import Series
from tasks.models.guarantee.ias19 import charts as ias19
from tasks.models.guarantee.metrics import Measure, plan_metrics
from tasks.models.presentation import (
    EACH,
    Parts,
    Presentation,
    Snapshot,
    Trend,
)

PRESENTATION = Presentation(
    "Belgian return guarantee",
    [
        *ias19.CHARTS,
        Trend("Funding level", Series("funding_level"), fan=True, level=1),
        Trend("Extra cost to the employer", Series("extra_cost"), fan=True, centre="mean"),
        Trend("Chance of a deficit", Series("funding_level", "all", "prob_below_100%")),
        Parts("Reserves and guarantee", [Series("reserves"), Series("guarantee")], stacked=False),
        Parts("The employer's payments", [Series("employer_payment", EACH)]),
        Trend("Present value of these payments", Series("present_value"), centre="mean"),
        Snapshot(
            "Intrinsic value and time value",
            [Series(metric, "all", "mean") for metric in ("intrinsic_value", "time_value")],
        ),
        Trend("Free reserve", Series("free_reserve"), fan=True),
    ],
    other_metrics=[metric for each in Measure for metric in plan_metrics(each).values()],
    ledgers=ias19.LEDGERS,
    leading=[
        *ias19.LEADING,
        *(Series(m, "all", s) for m in ("present_value", "extra_cost") for s in ("", "p95")),
        Series("deficit"),
        Series("funding_level"),
    ],
)
