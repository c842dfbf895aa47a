"""The `mortality` and `survivor_pension` sections, shared by all models."""

from pathlib import Path
from typing import Literal, Self

from pydantic import Field, model_validator

from schemas.scenarios.base import Section
from schemas.scenarios.fields import InputPath, Share, Whole, Year
from schemas.scenarios.written_forms import short_form


class Mortality(Section):
    """With no file, the built-in table. A path alone stands for `file`."""

    file: InputPath | None = Field(None, description="A life table, by sex or for both.")
    men: InputPath | None = Field(None, description="Or the men's table, beside `women`.")
    women: InputPath | None = Field(None, description="The women's table, beside `men`.")
    year: Year | None = Field(None, description="Hold this calendar year's rates for ever.")
    years_are: Literal["birth_years", "calendar_years"] | None = Field(
        None, description="What the table's years mean, if its file does not say."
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
    rate: Share = Field(description="Of the member's pension, to a surviving spouse.")
    married_share: Share = Field(description="Of members, up to retirement.")
    age_gap: Whole = Field(ge=-15, le=15, description="Years by which a husband is the older.")
    from_age: Whole = Field(0, ge=0, le=70, description="The survivor's age when it starts.")
