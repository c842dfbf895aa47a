"""The `mortality` and `survivor_pension` sections, shared by all models."""

from pathlib import Path
from typing import Literal, Self

from pydantic import Field, model_validator

from schemas.scenarios.base import Section
from schemas.scenarios.fields import InputPath, Share, Whole, Year
from schemas.scenarios.written_forms import short_form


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
