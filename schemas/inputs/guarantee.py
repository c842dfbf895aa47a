"""The input tables of a Belgian plan. Each keeps its `row` in the file, to name faults by."""

from datetime import date

import pandera.polars as pa
import polars as pl

from schemas.checks import number, one_of, rule, table, text, unique, whole
from schemas.inputs.common import SEXES

EXIT_TYPES = ("retirement", "transfer", "dormant", "death")
ACCOUNTS = ("reserves", "employer", "member")
BRANCHES = ("branch21", "branch23")

_c = pl.col
_ROW = {"row": pa.Column(pl.Int64), "member_id": text()}
_AMOUNT = "write an amount, zero or more"


def _date(*, nullable: bool = False) -> pa.Column:
    """A column of dates from 1900 to 2149."""
    plausible = pa.Check.in_range(
        date(1900, 1, 1), date(2150, 1, 1), error="write a year from 1900 to 2149"
    )
    return pa.Column(pl.Date, plausible, nullable=nullable)


_age_at_joining = (_c("affiliation_date") - _c("birth_date")).dt.total_days() / 365.25
MEMBERS = table(
    {
        **_ROW,
        "birth_date": _date(),
        "sex": one_of(SEXES, nullable=True),
        "affiliation_date": _date(),
        "salary": number(0, 1e8, "write a yearly salary", nullable=True),
        "salary_date": _date(nullable=True),
        "exit_date": _date(nullable=True),
        "exit_type": one_of(EXIT_TYPES, nullable=True),
        "hire_date": _date(nullable=True),
        "category": text(nullable=True),
        "part_time": number(0, 1, "write the share worked, from 0% to 100%", nullable=True),
    },
    unique("member_id"),
    rule(
        _age_at_joining.is_between(14, 80),
        "affiliation_date is not at an age from 14 to 80; check both dates",
    ),
    rule(
        _c("exit_date") > _c("affiliation_date"),
        "exit_date is not after affiliation_date; check both",
    ),
    rule(
        _c("exit_date").is_null() == _c("exit_type").is_null(),
        "give both exit_date and exit_type, or neither",
    ),
    rule(
        _c("salary").is_null() == _c("salary_date").is_null(),
        "give both salary and salary_date, or neither",
    ),
)

CONTRIBUTIONS = table(
    {
        **_ROW,
        "date": _date(),
        "employer": number(0, 1e8, _AMOUNT),
        "member": number(0, 1e8, _AMOUNT),
        "employer_risk": number(0, 1e8, _AMOUNT, nullable=True),
        "member_risk": number(0, 1e8, _AMOUNT, nullable=True),
    },
    unique("member_id", "date"),
    rule(
        (_c("employer_risk") <= _c("employer")) & (_c("member_risk") <= _c("member")),
        "a risk premium exceeds its gross contribution; check both",
    ),
)

OPENING_BALANCES = table(
    {
        **_ROW,
        "date": _date(),
        "account": one_of(ACCOUNTS),
        "rate": number(-0.02, 0.1, "write the generation's rate, such as 1.75%", nullable=True),
        "amount": number(0, 1e9, _AMOUNT),
        # Only an insurer's extract has these: whether the row comes from one, the capital that
        # its reserves would give at retirement with no more premiums, and its branch.
        "is_extract": pa.Column(pl.Boolean, nullable=True),
        "paid_up": number(0, 1e10, _AMOUNT, nullable=True),
        "branch": one_of(BRANCHES, nullable=True),
    },
    rule(
        pl.struct("member_id", "account", "rate").is_unique(),
        "another row has the same member_id, account, rate; add them up",
    ),
    rule(_c("date").n_unique().over("member_id") == 1, "this member has several dates; give one"),
)

RULES = table(
    {
        "name": text(),
        "from_year": whole(1800, 2200, "a year"),
        "value": number(0, 100, "write a figure"),
        "source": text(),
    },
    unique("name", "from_year"),
)
PIVOT_INDEX = table(
    {"month": _date(), "rise": number(0, 0.1, "write a rate"), "caution": text(nullable=True)},
    unique("month"),
)


def with_columns_of(schema: pa.DataFrameSchema, stored: pl.DataFrame) -> pl.DataFrame:
    """A table with an empty column for each that it lacks, as one stored by an earlier release."""
    lacking = (name for name in schema.columns if name not in stored.columns)
    return stored.with_columns(
        pl.lit(None, schema.columns[name].dtype.type).alias(name) for name in lacking
    )
