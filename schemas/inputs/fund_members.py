"""The people of a Swiss fund on a closing date. Each table keeps its `row`, to name faults by."""

from datetime import date

import pandera.polars as pa
import polars as pl

from schemas.checks import number, one_of, rule, table, text, unique, whole
from schemas.inputs.common import PROBABILITY, SEX, SEXES

PENSION_KINDS = ("old_age", "disability", "spouse", "child")
CIVIL_STATUSES = ("married", "single")
MINIMUM_PARTS = ("brought_in", "own_contributions")

_c = pl.col


def _amount(*, nullable: bool = True) -> pa.Column:
    """A column of amounts for one person."""
    return number(0, 1e9, "write an amount, zero or more", nullable=nullable)


def _birth(prefix: str = "") -> dict[str, pa.Column]:
    """The columns of a date of birth and of a year of birth, which may each be empty."""
    advice = "write a year from 1880 to 2149"
    dates = pa.Check.in_range(date(1880, 1, 1), date(2149, 12, 31), error=advice)
    years = pa.Check.in_range(1880, 2149, error=advice)
    return {
        f"{prefix}birth_date": pa.Column(pl.Date, dates, nullable=True),
        f"{prefix}birth_year": pa.Column(pl.Int64, years, nullable=True),
    }


def _on_all_rows_or_none(name: str) -> pa.Check:
    return rule(
        _c(name).is_not_null() | _c(name).is_null().all(),
        f"no {name}, where other rows have one; give it on all rows, even if 0, or on none",
    )


_PERSON = {
    "row": pa.Column(pl.Int64),
    "member_id": text(nullable=True),
    **_birth(),
    "count": number(0, 1e9, "write a number of people", nullable=True),
}
_PERSON_RULES = (
    rule(
        _c("birth_date").is_not_null() | _c("birth_year").is_not_null(),
        "give birth_date or birth_year",
    ),
    rule(
        _c("birth_date").dt.year() == _c("birth_year"),
        "birth_date is not in birth_year; check both",
    ),
    _on_all_rows_or_none("count"),
)

MEMBERS = table(
    {
        **_PERSON,
        "sex": one_of(SEXES, nullable=True),
        "salary": _amount(),
        "insured_salary": _amount(),
        "savings": _amount(nullable=False),
        "lpp_savings": _amount(),
        "minimum_benefit": _amount(),
        **{name: _amount() for name in MINIMUM_PARTS},
    },
    *_PERSON_RULES,
    unique("member_id"),
    *map(_on_all_rows_or_none, ("salary", "insured_salary", "lpp_savings")),
    rule(
        _c("brought_in").is_null() == _c("own_contributions").is_null(),
        "give both brought_in and own_contributions, even if 0, or neither",
    ),
)

PENSIONERS = table(
    {
        **_PERSON,
        "sex": one_of(SEXES, nullable=True),
        "kind": one_of(PENSION_KINDS),
        "pension": _amount(nullable=False),
        "end_age": pa.Column(
            pl.Int64, pa.Check.in_range(1, 120, error="write an age from 1 to 120"), nullable=True
        ),
        "civil_status": one_of(CIVIL_STATUSES, nullable=True),
        **_birth("spouse_"),
    },
    *_PERSON_RULES,
    rule(
        _c("sex").is_not_null() | (_c("kind") == "child"),
        "no sex; write m or f, since only a child's pension is valued without one",
    ),
    rule(
        (_c("kind") != "child") | (_c("end_age") <= 25),
        "a child's end_age is over 25; for a pension for life, give the kind spouse",
    ),
    # One member may have a bridging pension beside the one for life, and several children.
    rule(
        pl.struct("member_id", "kind", "end_age", "birth_date", "birth_year").is_unique()
        | _c("member_id").is_null()
        | (_c("kind") == "child"),
        "another row has the same member_id, birth, kind and end_age; keep one, or add them up",
    ),
)

SPOUSES = table(
    {
        "row": pa.Column(pl.Int64),
        "sex": SEX,
        "age": whole(0, 130, "an age"),
        "married_share": PROBABILITY,
        "spouse_age": number(0, 130, "write an age from 0 to 130", nullable=True),
        "age_gap": number(-30, 30, "write years from -30 to 30", nullable=True),
    },
    unique("sex", "age"),
    rule(
        (_c("spouse_age").is_null() != _c("age_gap").is_null()) | (_c("married_share") == 0),
        "give either spouse_age or age_gap",
    ),
    rule(
        ((_c("age") - _c("spouse_age")).abs() <= 30) | (_c("married_share") == 0),
        "spouse_age is over 30 years from age; a difference belongs under age_gap",
    ),
)

# The law's amounts in francs, and published limits, which hold from a year.
DATED_FIGURES = table(
    {
        "name": text(),
        "from_year": whole(1800, 2200, "a year"),
        "value": number(0, 1e7, "write a figure"),
        "verified_through": whole(1800, 2200, "a year"),
        "source": text(),
    },
    unique("name", "from_year"),
)
