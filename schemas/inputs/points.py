"""The checked tables of a points scheme: its members, and its history of values.

The members keep their `row` of the file, so that a later error can name it.
"""

import pandera.polars as pa
import polars as pl

from schemas.checks import number, one_of, rule, table
from schemas.inputs.common import AGE, SEX
from schemas.scenarios.fields import LARGEST_RATIO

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

_POSITIVE = "write an amount above 0"
HISTORY = table(
    {
        "year": pa.Column(pl.Int64),
        "purchase_price": number(1e-9, 1e9, _POSITIVE),
        "service_value": number(1e-9, 1e9, _POSITIVE),
        "call_rate": number(0.01, LARGEST_RATIO, "write a ratio, as 1.27 or 127%", nullable=True),
        "wage_index": number(1e-9, 1e9, "write an index or a mean wage above 0", nullable=True),
    },
    rule(
        _c("year").is_unique(),
        "another row has this year; keep one, or pick one scheme as files.history.select",
    ),
    *(
        rule(
            _c(name).is_not_null() | _c(name).is_null().all(),
            f"no {name}, where other rows have one; give it on all rows or on none",
        )
        for name in ("call_rate", "wage_index")
    ),
)
