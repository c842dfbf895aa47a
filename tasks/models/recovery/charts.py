"""The charts and leading figures in a report of the `recovery` model."""

from schemas.metrics import Series
from tasks.models.presentation import EACH, Crossing, Parts, Presentation, Totals, Trend
from tasks.models.shared.swiss_fund.metrics import DIRECTIONS

PRESENTATION = Presentation(
    "Recovery of a fund",
    [
        Trend("Coverage ratio", Series("coverage_ratio"), fan=True, level=1),
        Trend("Chance of being covered", Series("coverage_probability", "all", "mean")),
        Trend("Chance of coverage below 90%", Series("coverage_ratio", "all", "prob_below_90%")),
        Trend("Return that holds the coverage ratio", Series("target_return")),
        Trend("Credited rate", Series("credited_rate"), centre="mean"),
        Parts("Who bears what, cumulated", [Series("cumulative_burden", EACH)]),
        Parts(
            "Burden by age, as a share of the salaries so far",
            [Series("cumulative_burden_by_age_share", EACH)],
            stacked=False,
        ),
        Totals("Transfers between generations", DIRECTIONS, "Source"),
    ],
    leading=[
        Series("coverage_probability"),
        Series("coverage_probability", "without_waiver"),
        Series("coverage_ratio"),
        *(Series("cumulative_burden", party) for party in ("employer", "actives")),
        Series("burden_gap"),
    ],
    told=5,
    crossing=Crossing("coverage_ratio", 1, below=False, rather="without_waiver"),
)
