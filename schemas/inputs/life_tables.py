"""The checked tables of mortality: a user's life table, and the built-in one's coefficients."""

import pandera.polars as pa
import polars as pl

from schemas.checks import number, one_of, rule, table, text, unique
from schemas.inputs.common import AGE, SEXES

# What the years presumably mean, where only a title speaks of generations.
BIRTH_BY_TITLE, CALENDAR_IN_DOUBT = "birth_years_by_title", "calendar_years_in_doubt"
YEAR_MEANINGS = ("birth_years", "calendar_years", BIRTH_BY_TITLE, CALENDAR_IN_DOUBT)

_c = pl.col
_EACH_TABLE = ("sex", "year")
LIFE_TABLE = table(
    {
        "sex": one_of(SEXES, nullable=True),
        "year": pa.Column(pl.Int64, nullable=True),
        "years_are": one_of(YEAR_MEANINGS, nullable=True),
        "age": AGE,
        "qx": number(
            0, 1, "write a probability from 0 to 1, or put its unit in the header: qx (‰)"
        ),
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
