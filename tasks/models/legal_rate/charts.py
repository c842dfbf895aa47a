"""What a report shows of the `legal_rate` model."""

from schemas.metrics import Series
from tasks.models.legal_rate.front_page import STUDY
from tasks.models.presentation import Presentation, Trend
from tasks.models.shared.article_24 import labels

PRESENTATION = Presentation(
    "Belgian legal rate",
    [
        Trend("Legal rate", Series("legal_rate"), fan=True, steps=True),
        Trend("On the employer's contributions", Series("legal_rate", "employer"), steps=True),
        Trend("On the member's contributions", Series("legal_rate", "member"), steps=True),
        Trend("Rate before rounding, floor and cap", Series("unrounded_rate"), fan=True),
        Trend("Chance of a rate above 2.5%", Series("legal_rate", "all", "prob_above_2.5%")),
        Trend("Chance of a rate above 1.75%", Series("legal_rate", "all", "prob_above_1.75%")),
    ],
    leading=[Series("legal_rate")],
    studies=[STUDY],
    segments=labels.SEGMENTS,
    keys=labels.KEYS,
    cautions=labels.CAUTIONS,
)
