"""A member file as points by sex and generation, and the entrants to come."""

import math
from dataclasses import replace
from datetime import date

import numpy as np
import polars as pl
from numpy.typing import NDArray

from schemas.errors import InputError, spans
from schemas.inputs.common import SEXES
from schemas.inputs.points import STATUSES
from schemas.notes import Kind, Note, note
from schemas.scenarios.fields import required
from schemas.scenarios.mortality import Mortality
from schemas.scenarios.points import PointsScenario, Projection
from tasks.engines import annuities
from tasks.engines.arrays import Array
from tasks.engines.life_table import AGES, covered
from tasks.engines.points.membership import Careers, Membership, Points
from tasks.models.base import Inputs
from tasks.models.points import checks
from tasks.models.shared.life_tables.basis import for_annuities, reversion

_c = pl.col
_ROWS_NAMED = 50
_WORKING_AGE = 14


def membership(scenario: PointsScenario, inputs: Inputs) -> tuple[Membership, list[Note]]:
    """The scheme's members as the engine takes them, with the notes on them and their life table.

    The generations run from the oldest member to the last entrant of the projection.
    """
    source, projection, year = inputs["members"], scenario.projection, scenario.year
    census = _with_ages(source.table, year, source.origin)
    retirement_age = scenario.scheme.retirement_age or 0
    age, sex = census["age"].to_numpy(), (census["sex"] == SEXES[1]).to_numpy().astype(int)
    youngest, oldest = int(age.min()), int(age.max())
    if projection:
        youngest = min(youngest, projection.entry_age - (projection.until - year))
        oldest = max(oldest, projection.entry_age)
    births = range(year - oldest, year - youngest + 1)
    basis = for_annuities(scenario.mortality or Mortality(), inputs, births)
    survivor_pension, survivor_notes = reversion(scenario.survivor_pension)
    lives = annuities.lives(basis.table, np.array(births), retirement_age, survivor_pension)
    ages, in_table = year - np.array(births, float), covered(lives.q)
    _refuse(
        census.filter(~in_table[sex, oldest - age, age]),
        source.origin,
        f"is beyond the life table ({basis.origin}); check it, or extend the table",
    )
    notes = [*basis.notes, *survivor_notes]
    if projection:
        entry_age = projection.entry_age
        notes += _check_entry_age(in_table[..., entry_age], ages < entry_age, basis.origin)
    points, buying = _by_generation(census, sex, oldest - age, len(births))
    if not buying.sum() + np.sum(points):
        raise InputError(f"{source.origin}: nobody has or buys a point; fill it in")
    today = Membership(
        lives=lives,
        interest=scenario.scheme.interest,
        ages=ages,
        points=points,
        buying=buying,
        careers=Careers(retirement_age=retirement_age),
    )
    notes += checks.census_notes(census, today)
    if projection is None:
        return today, notes
    entering = _entrants_points(projection, today)
    projected = replace(today, careers=_careers(projection, year, retirement_age, entering))
    return projected, [*notes, *checks.entrant_drift(float(entering.sum()), projected)]


def _with_ages(table: pl.DataFrame, year: int, origin: str) -> pl.DataFrame:
    """The member rows, each with its `age` on 1 January and the `weight` of its members.

    A year of birth alone lies between two ages, and each takes half of the row.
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
    return census


def _refuse(rows: pl.DataFrame, origin: str, fault: str) -> None:
    """Raise an error that names these rows and their ages, if there are any."""
    if len(rows):
        more = f" and {len(rows) - _ROWS_NAMED:,} more" if len(rows) > _ROWS_NAMED else ""
        named = spans(rows["row"].head(_ROWS_NAMED)) + more
        raise InputError(f"{origin}, rows {named}: age {spans(rows['age'].unique())} {fault}")


def _check_entry_age(in_table: Array, yet_to_enter: NDArray[np.bool_], origin: str) -> list[Note]:
    """Refuse a life table with no rate at the entry age for entrants, and note it for others.

    `in_table` says by [sex, generation] whether the table has that rate.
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


def _by_generation(
    census: pl.DataFrame, sex: NDArray[np.int64], generation: NDArray[np.int64], generations: int
) -> tuple[Points, Array]:
    """The points held, and those bought in the year, summed by [sex, generation]."""
    status = census["status"].cast(pl.Enum(STATUSES)).to_physical().to_numpy().astype(int)
    shape = (len(STATUSES), len(SEXES), generations)
    cell = np.ravel_multi_index((status, sex, generation), shape)

    def by_status(column: str) -> dict[str, Array]:
        weights = (census[column].fill_null(0) * census["weight"]).to_numpy()
        sums = np.bincount(cell, weights, math.prod(shape)).reshape(shape).astype(float)
        return dict(zip(STATUSES, sums, strict=True))

    held, buying = by_status("points"), by_status("points_bought")["active"]
    points = Points(
        deferred=held["active"] + held["deferred"],
        pensioner=held["pensioner"],
        spouse=np.zeros_like(buying),
        survivor=held["survivor"],
    )
    return points, buying


def _entrants_points(projection: Projection, today: Membership) -> Array:
    """The points that this year's entrants buy in a year, by [sex]."""
    buying = today.buying
    if projection.entrant_points is not None:
        mix: Array = buying.sum(axis=1) / buying.sum() if buying.sum() else np.full(2, 0.5)
        return projection.entrant_points * mix
    entering: Array = buying[:, today.ages == projection.entry_age].sum(axis=1)
    if not entering.sum():
        raise InputError(
            f"projection.entrant_points: missing, and no active aged {projection.entry_age} buys "
            "points today; state it"
        )
    return entering


def _careers(projection: Projection, year: int, retirement_age: int, entering: Array) -> Careers:
    """The projection's careers, with each later year's entrants grown from this year's."""
    years = range(year + 1, projection.until + 1)
    growth = [
        1 + required("projection.entrant_growth", projection.entrant_growth, y) for y in years
    ]
    return Careers(
        retirement_age=retirement_age,
        entry_age=projection.entry_age,
        entrants=[entering * factor for factor in np.cumprod(growth)],
        growth=projection.career_growth,
        exit_rate=projection.exit_rate,
    )
