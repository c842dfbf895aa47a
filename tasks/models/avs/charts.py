"""What a report shows of the `avs` model."""

from schemas.metrics import Series
from tasks.models.presentation import (
    Crossing,
    Parts,
    Presentation,
    Trend,
)

PRESENTATION = Presentation(
    "AVS",
    [
        Trend("The fund", Series("fund"), level=0),
        Trend("Yearly balance", Series("balance"), level=0),
        Trend("Old-age pensions", Series("pensions")),
        Trend("Contributions", Series("contributions")),
        Parts(
            "The account: revenue and expenditure, without investment income",
            [
                Series(metric)
                for metric in ("contributions", "federal_contribution", "vat", "other_revenue")
            ],
            line=Series("expenditure"),
        ),
    ],
    leading=[Series(metric) for metric in ("fund", "balance", "pensions", "contributions")],
    crossing=Crossing("fund", 0, below=True),
)
