"""The keys that every scenario has, and the base classes of each model's schema."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Self

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PrivateAttr,
    ValidationError,
    field_validator,
    model_validator,
)

from schemas.notes import Note
from schemas.scenarios.fields import Whole, Year, quantity
from schemas.scenarios.files import Files
from schemas.scenarios.following import FollowingYear
from schemas.scenarios.inheritance import Rule
from schemas.scenarios.reads import record_attribute
from schemas.scenarios.shifts import Shifts
from schemas.scenarios.spellings import read_number
from schemas.scenarios.written_forms import short_form


class Section(BaseModel):
    """A group of a scenario's keys. Unknown keys are refused, and null resets a known one."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, coerce_numbers_to_str=True, defer_build=True
    )
    inheritance: ClassVar[Mapping[str, Rule]] = {}

    @model_validator(mode="before")
    @classmethod
    def _reset_nulls(cls, data: object) -> object:
        if not isinstance(data, dict):
            return data
        return {k: v for k, v in data.items() if v is not None or k not in cls.model_fields}

    # A type checker that saw this method would accept any attribute.
    if not TYPE_CHECKING:

        def __getattribute__(self, name: str) -> object:
            record_attribute(self, name)
            return object.__getattribute__(self, name)


class Years(Section):
    """The years for which a run gives results."""

    first: FollowingYear = Field(description="First year of the results.")
    last: FollowingYear = Field(description="Last year of the results.")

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
    """A percentage, or a number that may have thousands marks. A lone comma marks decimals."""
    try:
        return quantity(value)
    except ValueError:
        if isinstance(value, str) and (amount := read_number(value)) is not None:
            return amount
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


@dataclass(frozen=True, kw_only=True)
class GridPoint:
    """A scenario's place in one run of a grid.

    Attributes:
        started_at: When that run of the grid began, in UTC. Its points all share this.
        position: The point's place among the grid's `size` points, from 1.
        kept: The earlier runs that stand for other points, which a refresh found up to date.
    """

    grid: str
    started_at: datetime
    position: int
    size: int
    kept: Sequence[str] = ()


@dataclass(frozen=True)
class Written:
    """What is known of a scenario from its text, and is no key. It plays no part in equality.

    Attributes:
        notes: Remarks on its spelling, and on keys that gave way before it was validated.
        point: Its place in a grid, if it comes from `vary`.
        overrides: The KEY=VALUE texts that were laid over its file, by `--set` or in a form.
    """

    notes: Sequence[Note] = field(default=(), compare=False)
    point: GridPoint | None = field(default=None, compare=False)
    overrides: Sequence[str] = field(default=(), compare=False)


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
    currency: str | None = Field(
        None,
        description="The ISO code of the currency of all amounts, such as EUR. It labels them, "
        "and converts nothing.",
    )
    files: Files | None = Field(
        None, description="Settings for reading each input's file, by the input's key."
    )
    solve: Solve | None = Field(
        None, description="A search for the value at which a result reaches a target."
    )
    sensitivities: dict[str, Shifts] | None = Field(
        None,
        description="The shifts under which the headline figures land too: dotted keys with their "
        "shifts, such as [-0.5%, +0.5%] or [x0.9], and named stresses of several keys.",
    )

    _written: Written = PrivateAttr(Written())

    @field_validator("currency")
    @classmethod
    def _iso_code(cls, code: str) -> str:
        if not re.fullmatch("[A-Za-z]{3}", code):
            raise ValueError("write an ISO code of three letters, such as EUR or CHF")
        return code.upper()

    @field_validator("assumed", "sensitivities", mode="before")
    @classmethod
    def _reset_entries(cls, entries: object) -> object:
        if not isinstance(entries, dict):
            return entries
        return {name: entry for name, entry in entries.items() if entry is not None}

    def resolved(self) -> dict[str, Any]:
        """The scenario as plain data, as the warehouse stores it. It validates to itself."""
        return self.model_dump(mode="json", exclude_none=True)

    def as_stated(self) -> dict[str, Any]:
        """The scenario as plain data without its defaults. It too validates to itself."""
        return self.model_dump(mode="json", exclude_none=True, exclude_unset=True)

    @property
    def written(self) -> Written:
        """What is known of the scenario from its text."""
        return self._written

    def with_written(self, written: Written) -> Self:
        """A copy of the scenario that knows this of its text."""
        copy = self.model_copy()
        copy._written = written
        return copy

    @property
    def seed(self) -> int | None:
        """The seed of the simulation, or None if the scenario is deterministic."""
        simulation = getattr(self, "simulation", None)
        return simulation.seed if isinstance(simulation, Simulation) else None


def with_simulation(data: object) -> object:
    """A scenario's data with a `simulation` if it has a `market`, and with none otherwise.

    A faulty `simulation` stays in either case, so that it is refused with the other faults.
    """
    if not isinstance(data, dict):
        return data
    stated = {} if data.get("simulation") is None else data["simulation"]
    try:
        Simulation.model_validate(stated)
    except ValidationError:
        return data
    return data | {"simulation": None if data.get("market") is None else stated}
