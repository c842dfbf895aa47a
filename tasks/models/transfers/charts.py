"""What a report shows of the `transfers` model."""

from schemas.metrics import Series
from tasks.models.presentation import EACH, Ledger, Parts, Presentation, Totals, Trend
from tasks.models.shared.swiss_fund import labels
from tasks.models.shared.swiss_fund.metrics import DIRECTIONS
from tasks.models.transfers.front_page import STUDY

PRESENTATION = Presentation(
    "Transfers between generations",
    [
        Totals("Transfers by source", DIRECTIONS, "Source"),
        Trend("To the pensioners", Series("transfer_to_pensioners")),
        Trend("To the actives", Series("transfer_to_actives")),
        Parts("To the pensioners, by source", [Series("transfer_to_pensioners_share", EACH)]),
        Parts("To the actives, by source", [Series("transfer_to_actives_share", EACH)]),
        Parts(
            "Redistribution to the pensioners, by the OAK BV's method",
            [Series("redistribution", EACH)],
            line=Series("redistribution"),
        ),
    ],
    leading=[Series(metric) for metric in DIRECTIONS],
    studies=[STUDY],
    segments=labels.SOURCES,
    ledgers=[
        Ledger("Share of assets moved to the pensioners", "transfer_to_pensioners_share"),
        Ledger("Share of assets moved to the actives", "transfer_to_actives_share"),
    ],
)
