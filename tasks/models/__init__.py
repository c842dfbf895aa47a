"""The registry of models. Each joins a scenario schema, its inputs and an engine."""

from importlib import import_module
from typing import Any

from tasks.models.base import Model

# Each is a module here with a `MODEL`, imported only when a scenario asks for it.
MODELS = (
    *("demography", "avs", "legal_rate", "guarantee"),
    *("valuation", "recovery", "transfers", "points"),
)


def model_named(name: str) -> Model[Any, Any]:
    """The model of that name in `MODELS`."""
    model: Model[Any, Any] = import_module(f"{__name__}.{name}").MODEL
    return model
