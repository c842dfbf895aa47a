"""The keys that every scenario has, and the base classes of each model's schema."""

from typing import Annotated, Any, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, field_validator, model_validator

from schemas.scenarios.fields import Whole, Year, quantity
from schemas.scenarios.files import Files
from schemas.scenarios.written_forms import short_form


class Section(BaseModel):
    """A group of a scenario's keys. Unknown keys are refused, and null resets a known one."""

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
    """The years for which a run gives results."""

    first: Year = Field(description="First year of the results.")
    last: Year = Field(description="Last year of the results.")

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.last < self.first:
            raise ValueError(f"last ({self.last}) is before first ({self.first}); swap them")
        return self

    @property
    def range(self) -> range:
        """Every year from the first to the last."""
        return range(self.first, self.last + 1)


class Simulation(Section):
    """The size and the seed of a Monte Carlo simulation."""

    paths: Whole = Field(10_000, ge=100, le=5_000_000, description="Number of simulated paths.")
    seed: Whole = Field(
        1,
        ge=0,
        lt=2**63,
        description="The seed of the random draws. Scenarios with one seed share their draws.",
    )


@short_form
def _number(value: object) -> float:
    try:
        return quantity(value)
    except ValueError:
        raise ValueError("write a number or a percentage, such as 1000 or 2.5%") from None


_Quantity = Annotated[float, BeforeValidator(_number)]


class Solve(Section):
    """A search for the value of some keys at which a result reaches a target."""

    model_config = ConfigDict(serialize_by_alias=True)

    keys: list[str] = Field(
        alias="for", description="The keys whose value is sought. KEY.2028 is one year's entry."
    )
    between: list[float | str] = Field(
        description="The two ends of the search, which starts at the first."
    )
    metric: str = Field(description="The metric of the result.")
    year: Year = Field(description="The year of the result.")
    statistic: str | None = Field(
        None, description="The statistic of the result. By default the value, or else the mean."
    )
    segment: str = Field("all", description="The segment of the result.")
    equals: _Quantity = Field(description="The target that the result must reach.")
    rest: str | None = Field(
        None, description="A key that falls by as much as the sought keys rise."
    )
    step: _Quantity | None = Field(
        None,
        gt=0,
        description="The step between the values that are tried, counted from the first end.",
    )

    @field_validator("keys", mode="before")
    @classmethod
    @short_form
    def _one_or_more(cls, keys: object) -> object:
        keys = keys if isinstance(keys, list) else [keys]
        if not keys or not all(isinstance(key, str) and keys.count(key) == 1 for key in keys):
            raise ValueError("write a dotted key, or a list of different ones")
        return keys

    @field_validator("between", mode="before")
    @classmethod
    def _two_ends(cls, ends: object) -> object:
        """The two ends, checked. A percent sign is kept, so that each key can validate them."""
        if not isinstance(ends, list) or len(ends) != 2 or _number(ends[0]) == _number(ends[1]):
            raise ValueError("write two different values, such as [0%, 20%]")
        if len({"%" in str(end) for end in ends if _number(end)}) > 1:
            raise ValueError("write both ends with a percent sign, or neither")
        return [str(end) if "%" in str(end) else _number(end) for end in ends]

    @model_validator(mode="after")
    def _is_possible(self) -> Self:
        if self.rest in self.keys:
            raise ValueError(f"{self.rest} is in both `for` and `rest`; keep one")
        first, second = map(_number, self.between)
        if self.step and self.step > abs(second - first) * (1 + 1e-9):
            raise ValueError(f"step ({self.step:g}) is wider than `between`; lower it")
        return self


class Scenario(Section):
    """The keys of every scenario. Each model's schema adds its own."""

    name: str = Field(min_length=1, description="The name under which runs land.")
    model: str = Field(description="The model that runs.")
    description: str | None = Field(
        None, description="The scenario's purpose, in free text. It is not inherited."
    )
    assumed: dict[str, str] = Field(
        default_factory=dict,
        description="What is assumed, fitted or made up, by topic. Each entry becomes a note.",
    )
    files: Files | None = Field(
        None, description="Settings for reading each input's file, by the input's key."
    )
    solve: Solve | None = Field(
        None, description="A search for the value at which a result reaches a target."
    )

    @field_validator("assumed", mode="before")
    @classmethod
    def _reset_notes(cls, notes: object) -> object:
        if not isinstance(notes, dict):
            return notes
        return {topic: note for topic, note in notes.items() if note is not None}

    def resolved(self) -> dict[str, Any]:
        """The scenario as plain data, as the warehouse stores it. It validates to itself."""
        return self.model_dump(mode="json", exclude_none=True)

    @property
    def seed(self) -> int | None:
        """The seed of the simulation, or None if the scenario is deterministic."""
        simulation = getattr(self, "simulation", None)
        return simulation.seed if isinstance(simulation, Simulation) else None


def with_simulation(data: object) -> object:
    """A scenario's data with a `simulation` if it has a `market`, and with none otherwise."""
    if not isinstance(data, dict):
        return data
    if data.get("market") is None:
        return data | {"simulation": None}
    return data | {"simulation": data.get("simulation") or {}}
