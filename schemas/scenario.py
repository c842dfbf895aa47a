"""What the scenarios of every model have in common."""

from typing import Self

from pydantic import BaseModel, ConfigDict, Field, field_validator, model_validator

from schemas.fields import Whole, Year


class Section(BaseModel):
    """A mapping of a scenario. Unknown keys are refused, and null resets a known one."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, coerce_numbers_to_str=True, defer_build=True
    )

    @model_validator(mode="before")
    @classmethod
    def _reset_nulls(cls, data: object) -> object:
        if not isinstance(data, dict):
            return data
        return {k: v for k, v in data.items() if v is not None or k not in cls.model_fields}


class Years(Section):
    first: Year = Field(description="First year of the results.")
    last: Year = Field(description="Last year of the results.")

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.last < self.first:
            raise ValueError(f"last ({self.last}) is before first ({self.first}); swap them")
        return self

    @property
    def range(self) -> range:
        return range(self.first, self.last + 1)


class Simulation(Section):
    paths: Whole = Field(10_000, ge=100, le=5_000_000, description="Number of simulated paths.")
    seed: Whole = Field(1, ge=0, lt=2**63, description="Scenarios with one seed share their draws.")


class Scenario(Section):
    name: str = Field(min_length=1, description="The name under which runs land.")
    model: str
    description: str | None = None
    assumed: dict[str, str] = Field(
        default_factory=dict,
        description="What is assumed, fitted or made up, by topic. Each run warns of it.",
    )

    @field_validator("assumed", mode="before")
    @classmethod
    def _reset_notes(cls, notes: object) -> object:
        if not isinstance(notes, dict):
            return notes
        return {topic: note for topic, note in notes.items() if note is not None}

    @property
    def seed(self) -> int | None:
        simulation = getattr(self, "simulation", None)
        return simulation.seed if isinstance(simulation, Simulation) else None


def with_simulation(data: object) -> object:
    """A market is simulated, with the default paths and seed if need be, and nothing else is."""
    if not isinstance(data, dict):
        return data
    if data.get("market") is None:
        return data | {"simulation": None}
    return data | {"simulation": data.get("simulation") or {}}
