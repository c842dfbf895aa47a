"""Each model joins a scenario schema, its inputs and an engine. This is the one registry."""

from typing import Any

from tasks.models import demography, guarantee, legal_rate
from tasks.models.base import Model

MODELS: dict[str, Model[Any, Any]] = {
    "demography": demography.MODEL,
    "legal_rate": legal_rate.MODEL,
    "guarantee": guarantee.MODEL,
}
