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
        Trend("The fund over a year's expenditure", Series("fund_ratio"), fan=True, level=1),
        Trend("Yearly balance", Series("balance"), fan=True, level=0),
        Trend("The fund", Series("fund"), fan=True, level=0),
        Parts(
            "Chances that the fund has been under a year's expenditure, and empty",
            [Series("shortfall_probability"), Series("depletion_probability")],
            stacked=False,
        ),
        Trend("Added contribution rate", Series("added_contribution_rate"), steps=True),
        Trend("Added VAT", Series("added_vat_rate"), steps=True),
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
        Parts(
            "Expenditure beside old-age pensions",
            [
                Series(name)
                for name in ("survivor_pensions", "child_pensions", "allowances", "costs")
            ],
        ),
    ],
    leading=[
        Series(metric) for metric in ("fund_ratio", "fund", "balance", "pensions", "contributions")
    ],
    crossing=Crossing("fund", 0, below=True),
)
