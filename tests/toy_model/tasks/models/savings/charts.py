"""What a report shows of the `savings` model."""

from schemas.metrics import Series
from tasks.models.presentation import Presentation, Trend

PRESENTATION = Presentation("Savings account", [Trend("Growth of the savings", Series("balance"))])
