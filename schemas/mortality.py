"""The `mortality` and `survivor_pension` sections, and the life table, shared by all models."""

from pathlib import Path
from typing import Literal, Self

import pandera.polars as pa
import polars as pl
from pydantic import Field, model_validator

from schemas.checks import number, one_of, rule, table, text, unique
from schemas.fields import InputPath, Share, Whole, Year
from schemas.inputs import AGE, SEXES
from schemas.scenario import Section

YEAR_MEANINGS = ("birth_years", "calendar_years")


class Mortality(Section):
    """With no file, the built-in table. A path alone stands for `file`."""

    file: InputPath | None = Field(None, description="A life table, by sex or for both.")
    men: InputPath | None = Field(None, description="Or a table for men,")
    women: InputPath | None = Field(None, description="and one for women.")
    year: Year | None = Field(None, description="Hold this calendar year's rates for ever.")
    years_are: Literal["birth_years", "calendar_years"] | None = Field(
        None, description="What the table's years mean, if its file does not say."
    )

    @model_validator(mode="before")
    @classmethod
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


_c = pl.col
_EACH_TABLE = ("sex", "year")
LIFE_TABLE = table(
    {
        "sex": one_of(SEXES, nullable=True),
        "year": pa.Column(pl.Int64, nullable=True),
        "years_are": one_of(YEAR_MEANINGS, nullable=True),
        "age": AGE,
        "qx": number(0, 1, "write a probability from 0 to 1, not per cent or per mille"),
    },
    rule(
        pl.struct(*_EACH_TABLE, "age").is_unique() | _c("age").is_null(),
        "another row has the same sex, age and year; keep one",
    ),
    *(
        rule(
            _c(name).is_not_null() | _c(name).is_null().all(),
            f"no {name}, where other rows have one; give it on all rows or on none",
        )
        for name in _EACH_TABLE
    ),
    rule(
        (_c("qx") < 1) | (_c("age") >= 80) | (_c("age") == _c("age").max().over(_EACH_TABLE)),
        "nobody would survive this age; if these are survivors, head the column lx",
    ),
)

MAKEHAM = table(
    {
        "sex": one_of(SEXES),
        "coefficient": text(),
        "value": number(-1e4, 1e4, "write a number"),
    },
    unique("sex", "coefficient"),
)
