"""The `mortality` and `survivor_pension` sections, shared by all models."""

from pathlib import Path
from typing import Annotated, Literal, Self, TypeVar

from pydantic import BeforeValidator, Field, PlainSerializer, model_validator

from schemas.scenarios.base import Section
from schemas.scenarios.fields import InputPath, Number, Ratio, Share, Whole, Year
from schemas.scenarios.written_forms import Json, short_form, written_as

T = TypeVar("T")
_SEXES, _BOTH = ("men", "women"), "both"


def _by_sex_form(kept: Json) -> Json:
    value = kept["additionalProperties"]
    each = {
        "type": "object",
        "propertyNames": {"enum": list(_SEXES)},
        "additionalProperties": value,
    }
    return {"$comment": "by sex", "anyOf": [value, each]}


@written_as(_by_sex_form)
def _by_sex(value: object) -> object:
    """A value for both sexes, or one for each, as a mapping."""
    if not isinstance(value, dict):
        return {_BOTH: value}
    if set(value) != set(_SEXES):
        raise ValueError("write one value, or one for each sex as {men: 70%, women: 50%}")
    return value


BySex = Annotated[
    dict[str, T],
    BeforeValidator(_by_sex),
    PlainSerializer(lambda values: values.get(_BOTH, values), when_used="json"),
]


def men_and_women(values: dict[str, T]) -> list[T]:
    """The men's value and the women's, of a key that may be stated by sex."""
    return [values[_BOTH] if _BOTH in values else values[sex] for sex in _SEXES]


class LifeExpectancy(Section):
    """The life expectancies of a fund's own members, as a period table gives them."""

    men: Number = Field(ge=5, le=45, description="The years that men expect to live from `age`.")
    women: Number = Field(
        ge=5, le=45, description="The years that women expect to live from `age`."
    )
    year: Year = Field(description="The calendar year whose death rates give these figures.")
    age: Whole = Field(65, ge=50, le=80, description="The age at which they are measured.")


class Mortality(Section):
    """The life table of a scenario: its files, or with none the built-in table.

    A path alone stands for `file`.
    """

    file: InputPath | None = Field(
        None, description="The file of a life table, by sex or for both sexes."
    )
    men: InputPath | None = Field(
        None, description="The men's life table, with `women` and in place of `file`."
    )
    women: InputPath | None = Field(
        None, description="The women's life table, with `men` and in place of `file`."
    )
    year: Year | None = Field(
        None, description="The calendar year whose death rates are held for ever."
    )
    years_are: Literal["birth_years", "calendar_years"] | None = Field(
        None, description="The meaning of the table's years, if its file does not say."
    )
    factor: BySex[Ratio] | None = Field(
        None,
        description="The fund's own mortality as a share of the table's, such as 90%, for both "
        "sexes or for each.",
    )
    age_shift: BySex[Annotated[Whole, Field(ge=-10, le=10)]] | None = Field(
        None,
        description="The years added to each age at which the table is read, for both sexes or for "
        "each. With -1, everyone dies like someone a year younger.",
    )
    life_expectancy: LifeExpectancy | None = Field(
        None, description="The life expectancies to which the table's mortality is scaled."
    )

    @model_validator(mode="before")
    @classmethod
    @short_form
    def _shorthand(cls, data: object) -> object:
        if data == "built_in":
            return {}
        return {"file": data} if isinstance(data, str | Path) else data

    @model_validator(mode="after")
    def _one_table_for_each_sex(self) -> Self:
        if (self.men is None) != (self.women is None) or (self.file and self.men):
            raise ValueError("state either `file`, or both `men` and `women`")
        return self


class SurvivorPension(Section):
    """The pension that a member's death leaves to a spouse."""

    rate: Share = Field(description="The survivor's pension, as a share of the member's.")
    married_share: Share = Field(
        description="The share of members who are married, up to retirement."
    )
    age_gap: Whole = Field(
        ge=-15, le=15, description="The years by which a husband is older than his wife."
    )
    from_age: Whole = Field(
        0, ge=0, le=70, description="The survivor's age from which the pension is paid."
    )


class SpousePension(Section):
    """The pension that a Swiss fund pays to a member's spouse, and how it is valued."""

    rate: Share = Field(description="The survivor's pension, as a share of the member's.")
    married_share: BySex[Share] | None = Field(
        None,
        description="The share of members who have a spouse, for both sexes or for each: at death "
        "by the collective method, and else when the pension is valued.",
    )
    age_gap: BySex[Annotated[Whole, Field(ge=-15, le=15)]] | None = Field(
        None,
        description="The years by which a husband is older than his wife, for members of both "
        "sexes or of each.",
    )
    table: InputPath | None = Field(
        None,
        description="The file of married_share and the spouse's age by the member's sex and age, "
        "in place of married_share and age_gap.",
    )
    method: Literal["individual", "collective"] | None = Field(
        None,
        description="Whether the spouse is today's (individual, the default), or whoever is left "
        "at the member's death (collective).",
    )
    from_age: Whole = Field(
        0, ge=0, le=70, description="The survivor's age from which the pension is paid."
    )

    @model_validator(mode="after")
    def _spouses_are_described(self) -> Self:
        stated = [value is not None for value in (self.married_share, self.age_gap)]
        if any(stated) if self.table else not all(stated):
            raise ValueError("state either both `married_share` and `age_gap`, or `table`")
        return self
