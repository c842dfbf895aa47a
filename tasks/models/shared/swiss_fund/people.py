"""The checked files of members and pensioners, as the engine's arrays on a 31 December."""

import numpy as np
import polars as pl

from schemas.inputs.common import SEXES
from schemas.inputs.fund_members import MEMBERS, PENSION_KINDS, PENSIONERS
from tasks.engines.valuation.actives import LppRules, minimum_benefit
from tasks.engines.valuation.people import FOR_LIFE, Actives, Pensioners

_c = pl.col
NO_MEMBERS, NO_PENSIONERS = (
    pl.DataFrame(schema={name: column.dtype.type for name, column in schema.columns.items()})
    for schema in (MEMBERS, PENSIONERS)
)


def birth_year(prefix: str = "") -> pl.Expr:
    """The year of birth, from either of its columns."""
    return pl.coalesce(_c(f"{prefix}birth_year"), _c(f"{prefix}birth_date").dt.year())


def exact_age(year: int, prefix: str = "") -> pl.Expr:
    """The age on 31 December of `year`. A year of birth alone gives the whole LPP age."""
    born = _c(f"{prefix}birth_date")
    length = 365 + born.dt.is_leap_year().cast(pl.Int64)
    return year - birth_year(prefix) + ((length - born.dt.ordinal_day()) / length).fill_null(0)


def actives(members: pl.DataFrame, year: int, law: LppRules) -> Actives:
    """The members on 31 December of `year`.

    With one salary only, it serves for both: an insured salary is then taken as coordinated.
    """
    uncoordinated = _c("insured_salary") + law.coordination_deduction
    found = members.select(
        _c("lpp_savings", "minimum_benefit", "brought_in", "own_contributions").fill_null(0),
        "savings",
        count=_c("count").fill_null(1),
        birth_year=birth_year().cast(pl.Int64),
        female=(_c("sex") == SEXES[1]).cast(pl.Float64).fill_null(0.5),
        salary=pl.coalesce("insured_salary", "salary"),
        avs_salary=pl.coalesce("salary", uncoordinated * (_c("insured_salary") > 0)),
    )
    arrays = {column.name: column.to_numpy() for column in found}
    from_parts = minimum_benefit(
        brought_in=arrays.pop("brought_in"),
        own_contributions=arrays["own_contributions"],
        age=year - arrays["birth_year"],
        law=law,
    )
    arrays["minimum_benefit"] = np.maximum(arrays["minimum_benefit"], from_parts)
    return Actives(**arrays)


def pensioners(table: pl.DataFrame, year: int, law: LppRules) -> Pensioners:
    """The pensions in payment on 31 December of `year`.

    A child's pension with no end age runs to the law's, or to a student's if the child is older.
    """
    usual_end = (
        pl.when(_c("kind") != "child")
        .then(FOR_LIFE)
        .when(_c("age") < law.child_end_age)
        .then(law.child_end_age)
        .otherwise(law.student_end_age)
    )
    has_spouse = pl.when(_c("spouse_age").is_not_null()).then(1.0)
    found = table.with_columns(age=exact_age(year), spouse_age=exact_age(year, "spouse_")).select(
        "age",
        "pension",
        "spouse_age",
        count=_c("count").fill_null(1),
        kind=_c("kind").cast(pl.Enum(PENSION_KINDS)).to_physical().cast(pl.Int64),
        sex=(_c("sex") == SEXES[1]).fill_null(False).cast(pl.Int64),
        end_age=pl.coalesce("end_age", usual_end).cast(pl.Int64),
        married=pl.coalesce((_c("civil_status") == "married").cast(pl.Float64), has_spouse),
    )
    return Pensioners(**{column.name: column.to_numpy() for column in found})
