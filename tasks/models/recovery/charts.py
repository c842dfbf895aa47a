"""The charts and leading figures in a report of the `recovery` model."""

from schemas.metrics import Series
from tasks.models.presentation import EACH, Crossing, Parts, Presentation, Totals, Trend
from tasks.models.shared.swiss_fund.metrics import DIRECTIONS

PRESENTATION = Presentation(
    "Recovery of a fund",
    [
        Trend("Coverage ratio", Series("coverage_ratio"), fan=True, level=1),
        Trend("Chance of having recovered", Series("recovery_probability", "all", "mean")),
        Trend("Chance of coverage below 90%", Series("coverage_ratio", "all", "prob_below_90%")),
        Trend("Required return", Series("required_return")),
        Parts("Who bears what, cumulated", [Series("cumulative_burden", EACH)]),
        Totals("Transfers between generations", DIRECTIONS, "Source"),
    ],
    leading=[
        Series("recovery_probability"),
        Series("coverage_ratio", "all", "prob_below_100%"),
        Series("coverage_ratio"),
        *(Series("cumulative_burden", party) for party in ("employer", "actives")),
    ],
    told=5,
    crossing=Crossing("coverage_ratio", 1, below=False, rather="without_waiver"),
)
