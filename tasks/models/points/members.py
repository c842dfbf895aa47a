"""A member file as points by sex and generation, and the entrants to come."""

from dataclasses import replace
from datetime import date
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from schemas.errors import InputError, spans
from schemas.inputs.common import SEXES
from schemas.notes import Kind, Note, note
from schemas.scenarios.fields import required
from schemas.scenarios.mortality import Mortality
from schemas.scenarios.points import PointsScenario, Projection
from tasks.engines import annuities
from tasks.engines.arrays import Array
from tasks.engines.life_table import AGES, covered
from tasks.engines.points.membership import Careers, Cohorts, Membership
from tasks.models.base import Inputs
from tasks.models.points import checks, retirement
from tasks.models.points.groups import grouped
from tasks.models.shared.life_tables.basis import for_annuities, reversion

_c = pl.col
_ROWS_NAMED = 50
_WORKING_AGE = 14


class Members(NamedTuple):
    """A scheme's members as the engine takes them, with the notes on them and their life table.

    `as_lived` has the same cohorts at the ages at which they did or will retire.
    """

    membership: Membership
    as_lived: Membership
    notes: list[Note]


def members(scenario: PointsScenario, inputs: Inputs, *, until: int) -> Members:
    """The members of a scenario, from the oldest to those who enter in the year `until`."""
    source, projection, year = inputs["members"], scenario.projection, scenario.year
    census = _with_ages(source.table, year, source.origin)
    groups = grouped(census)
    youngest, oldest = int(groups.ages.min()), int((groups.ages + groups.lags.clip(0)).max())
    if projection:
        youngest = min(youngest, projection.entry_age - (until - year))
        oldest = max(oldest, projection.entry_age)
    groups = groups.with_all(range(oldest, youngest - 1, -1))
    births = year - groups.ages - groups.lags
    basis = for_annuities(
        scenario.mortality or Mortality(), inputs, range(int(births.min()), int(births.max()) + 1)
    )
    survivor_pension, survivor_notes = reversion(scenario.survivor_pension)
    retiring = retirement.cohorts(scenario, ages=groups.ages, births=births)
    of_group, shares = retiring.group, retiring.shares
    ages = groups.ages[of_group].astype(float)
    # Calendar years are read along the diagonal of the age, which is taken as exact.
    in_table = births[of_group].astype(float) if basis.table.by_birth else year - ages
    lives = annuities.lives(basis.table, in_table, retiring.lived.ages[:, None], survivor_pension)
    cohorts = Cohorts(
        ages=ages,
        births=births[of_group].astype(float),
        retirement_ages=retiring.stated.ages,
        entry_shares=shares * (groups.lags[of_group] == 0),
    )
    points, buying = groups.points(of_group, shares)
    if not buying.sum() + np.sum(points):
        raise InputError(f"{source.origin}: nobody has or buys a point; fill it in")
    is_covered = covered(lives.q)
    _require_rates(census, is_covered, cohorts, year=year, origins=(source.origin, basis.origin))
    today = Membership(
        lives=lives._replace(member_paid=retiring.stated.paid),
        interest=scenario.scheme.interest,
        cohorts=cohorts,
        points=points,
        buying=buying,
    )
    notes = [*basis.notes, *survivor_notes, *retiring.notes, *checks.census_notes(census, today)]
    if projection:
        entry_age = projection.entry_age
        notes += _check_entry_age(is_covered[..., entry_age], ages < entry_age, basis.origin)
        entering = _entrants_points(projection, today)
        today = replace(today, careers=_careers(projection, range(year + 1, until + 1), entering))
        notes += checks.entrant_drift(float(entering.sum()), today)
    as_lived = replace(
        today,
        lives=lives._replace(member_paid=retiring.lived.paid),
        cohorts=cohorts._replace(retirement_ages=retiring.lived.ages),
    )
    return Members(today, as_lived, notes)


def _require_rates(
    census: pl.DataFrame,
    is_covered: Array,
    cohorts: Cohorts,
    *,
    year: int,
    origins: tuple[str, str],
) -> None:
    """Refuse the members at whose age the life table has no rate. `origins` name both files."""
    ages = cohorts.ages.astype(int)
    sexes, lacking = np.nonzero(is_covered[:, np.arange(len(ages)), ages.clip(0, AGES[-1])] == 0)
    beyond = pl.DataFrame(
        {
            "sex": np.array(SEXES)[sexes],
            "age": ages[lacking],
            "lag": year - (ages + cohorts.births.astype(int))[lacking],
        }
    ).filter(_c("age").is_between(census["age"].min(), census["age"].max()))
    if len(beyond):
        _refuse(
            census.join(beyond, on=beyond.columns, how="semi"),
            origins[0],
            f"is beyond the life table ({origins[1]}); check it, or extend the table",
        )


def _with_ages(table: pl.DataFrame, year: int, origin: str) -> pl.DataFrame:
    """The member rows, each with its `age` on 1 January and the `weight` of its members.

    A year of birth alone lies between two ages, and each takes half of the row. `lag` is the years
    by which the birth comes before `year` less the age: 1 for those born late in their year.
    """
    nearest = ((pl.lit(date(year, 1, 1)) - _c("birth_date")).dt.total_days() / 365.25).round()
    by_birth = pl.coalesce(nearest.cast(int), year - _c("birth_year"))
    _refuse(
        table.filter((_c("age") - by_birth).abs() > 1),
        origin,
        "is not that of the birth; check both",
    )
    halved = _c("age").is_null() & _c("birth_date").is_null()
    census = table.with_columns(
        age=pl.coalesce("age", by_birth),
        halved=halved,
        weight=_c("count").fill_null(1) / (1 + halved),
    )
    census = pl.concat([census, census.filter("halved").with_columns(_c("age") - 1)])
    youngest = pl.when(status="survivor").then(0).otherwise(_WORKING_AGE)
    impossible = census.filter(~_c("age").is_between(youngest, int(AGES[-1])))
    _refuse(impossible, origin, f"on 1 January {year} cannot be; check it, or the birth")
    born = pl.coalesce(_c("birth_date").dt.year(), "birth_year")
    return census.with_columns(lag=(year - _c("age") - born).fill_null(0))


def _refuse(rows: pl.DataFrame, origin: str, fault: str) -> None:
    """Raise an error that names these rows and their ages, if there are any."""
    if len(rows):
        more = f" and {len(rows) - _ROWS_NAMED:,} more" if len(rows) > _ROWS_NAMED else ""
        named = spans(rows["row"].head(_ROWS_NAMED)) + more
        raise InputError(f"{origin}, rows {named}: age {spans(rows['age'].unique())} {fault}")


def _check_entry_age(in_table: Array, yet_to_enter: NDArray[np.bool_], origin: str) -> list[Note]:
    """Refuse a life table with no rate at the entry age for entrants, and note it for others.

    `in_table` says by [sex, cohort] whether the table has that rate.
    """
    if not in_table[:, yet_to_enter].all():
        raise InputError(f"projection.entry_age: {origin} has no qx at it; extend the table")
    if in_table.all():
        return []
    return [
        note(
            Kind.ASSUMPTION,
            "life_table_starts_after_entry",
            "mortality",
            "{origin} starts late for the older generations. Their returns count no death before "
            "it does.",
            origin=origin,
        )
    ]


def _entrants_points(projection: Projection, today: Membership) -> Array:
    """The points that this year's entrants buy in a year, by [sex]."""
    buying = today.buying
    if projection.entrant_points is not None:
        mix: Array = buying.sum(axis=1) / buying.sum() if buying.sum() else np.full(2, 0.5)
        return projection.entrant_points * mix
    entering: Array = buying[:, today.cohorts.ages == projection.entry_age].sum(axis=1)
    if not entering.sum():
        raise InputError(
            f"projection.entrant_points: missing, and no active aged {projection.entry_age} buys "
            "points today; state it"
        )
    return entering


def _careers(projection: Projection, years: range, entering: Array) -> Careers:
    """The projection's careers, with each later year's entrants grown from this year's."""
    growth = [
        1 + required("projection.entrant_growth", projection.entrant_growth, y) for y in years
    ]
    return Careers(
        entry_age=projection.entry_age,
        entrants=[entering * factor for factor in np.cumprod(growth)],
        growth=projection.career_growth,
        exit_rate=projection.exit_rate,
    )
