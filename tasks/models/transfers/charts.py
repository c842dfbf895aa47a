"""What a report shows of the `transfers` model."""

from schemas.metrics import Series
from tasks.models.presentation import (
    EACH,
    Ledger,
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
    "Transfers between generations",
    [
        Totals("Transfers by source", _DIRECTIONS, "Source"),
        Trend("To the pensioners", Series("transfer_to_pensioners")),
        Trend("To the actives", Series("transfer_to_actives")),
        Parts("To the pensioners, by source", [Series("transfer_to_pensioners_share", EACH)]),
        Parts("To the actives, by source", [Series("transfer_to_actives_share", EACH)]),
    ],
    leading=[Series(metric) for metric in _DIRECTIONS],
    sourced=_DIRECTIONS,
    ledgers=[
        Ledger("Share of assets moved to the pensioners", "transfer_to_pensioners_share"),
        Ledger("Share of assets moved to the actives", "transfer_to_actives_share"),
    ],
    nouns=_TRANSFERS,
)
