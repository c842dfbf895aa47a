"""What a report shows of the `recovery` model."""

from schemas.metrics import Series
from tasks.models.presentation import (
    EACH,
    Crossing,
    Parts,
    Presentation,
    Totals,
    Trend,
)

_DIRECTIONS = ("transfer_to_pensioners", "transfer_to_actives")
_TRANSFERS = {
    "transfer_to_pensioners": "transfer to the pensioners",
    "transfer_to_actives": "transfer to the actives",
    "transfer_to_pensioners_share": "share of assets moved to the pensioners",
    "transfer_to_actives_share": "share of assets moved to the actives",
}

PRESENTATION = Presentation(
    "Recovery of a fund",
    [
        Trend("Coverage ratio", Series("coverage_ratio"), fan=True, level=1),
        Trend("Chance of having recovered", Series("recovery_probability", "all", "mean")),
        Trend("Chance of coverage below 90%", Series("coverage_ratio", "all", "prob_below_90%")),
        Trend("Required return", Series("required_return")),
        Parts("Who bears what, cumulated", [Series("cumulative_burden", EACH)]),
        Totals("Transfers between generations", _DIRECTIONS, "Source"),
    ],
    leading=[
        Series("recovery_probability"),
        Series("coverage_ratio", "all", "prob_below_100%"),
        Series("coverage_ratio"),
        *(Series("cumulative_burden", party) for party in ("employer", "actives")),
    ],
    told=5,
    crossing=Crossing("coverage_ratio", 1, below=False, rather="without_waiver"),
    nouns=_TRANSFERS
    | {
        "recovery_probability": "probability of having recovered",
        "cumulative_burden": "cumulated burden",
        "plan_transfer_to_pensioners": "plan's net transfer to the pensioners",
        "return_to_recover": "return needed to recover",
    },
)
