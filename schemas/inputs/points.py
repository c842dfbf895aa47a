"""The checked table of a points scheme's members.

It keeps each member's `row` of the file, so that a later error can name it.
"""

import pandera.polars as pa
import polars as pl

from schemas.checks import number, one_of, rule, table
from schemas.inputs.common import AGE, SEX

STATUSES = ("active", "deferred", "pensioner", "survivor")

_c = pl.col
_POINTS = "write a number of points, zero or more"
MEMBERS = table(
    {
        "row": pa.Column(pl.Int64),
        "status": one_of(STATUSES),
        "sex": SEX,
        "age": pa.Column(pl.Int64, AGE.checks, nullable=True),
        "birth_year": pa.Column(pl.Int64, nullable=True),
        "birth_date": pa.Column(pl.Date, nullable=True),
        "count": number(0, 1e9, "write a number of members, zero or more", nullable=True),
        "points": number(0, 1e13, _POINTS),
        "points_bought": number(0, 1e13, _POINTS, nullable=True),
    },
    rule(
        pl.any_horizontal(_c("age", "birth_year", "birth_date").is_not_null()),
        "give age, birth_year or birth_date",
    ),
    rule(
        (_c("status") != "active") | _c("points_bought").is_not_null(),
        "an active needs points_bought; give it, even if 0, or name its header under `files`",
    ),
    rule(
        (_c("status") == "active") | (_c("points_bought") == 0),
        "only an active has points_bought; check the status",
    ),
    rule(
        _c("count").is_not_null() | _c("count").is_null().all(),
        "no count, where other rows have one; give it on all rows or on none",
    ),
)
