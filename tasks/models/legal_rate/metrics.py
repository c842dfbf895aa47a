"""The metrics of the `legal_rate` model."""

from dataclasses import replace

from tasks.models.shared.article_24.metrics import LEGAL_RATE

METRICS = {
    "legal_rate": LEGAL_RATE,
    "unrounded_rate": replace(
        LEGAL_RATE,
        label="unrounded rate",
        meaning="The law's share of the 24-month average yield, before rounding, floor and cap",
    ),
}
