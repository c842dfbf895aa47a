"""A member file as points by sex and generation, and the entrants to come."""

import math
from collections.abc import Iterator
from datetime import date

import numpy as np
import polars as pl

from schemas.errors import InputError, spans
from schemas.inputs.common import SEXES
from schemas.inputs.points import STATUSES
from schemas.scenarios.fields import required
from schemas.scenarios.mortality import Mortality
from schemas.scenarios.points import PointsScenario, Projection
from tasks.engines import annuities
from tasks.engines.arrays import Array
from tasks.engines.life_table import AGES, covered
from tasks.engines.points.membership import Careers, Membership, Points
from tasks.models.base import Inputs
from tasks.models.shared.life_tables import basis as mortality

_c = pl.col
_ROWS_NAMED = 50
_WORKING_AGE, _ORPHANS_AGE = 14, 25
_NOTABLE_DRIFT = 0.25


def membership(scenario: PointsScenario, inputs: Inputs) -> tuple[Membership, list[str]]:
    source, projection, year = inputs["members"], scenario.projection, scenario.year
    roll = _with_ages(source.table, year, source.origin)
    retirement_age = scenario.scheme.retirement_age or 0
    age, sex = roll["age"].to_numpy(), (roll["sex"] == SEXES[1]).to_numpy().astype(int)
    youngest, oldest = int(age.min()), int(age.max())
    if projection:
        youngest = min(youngest, projection.entry_age - (projection.until - year))
        oldest = max(oldest, projection.entry_age)
    births = range(year - oldest, year - youngest + 1)
    basis = mortality.for_annuities(scenario.mortality or Mortality(), inputs, births)
    reversion, notes = mortality.reversion(scenario.survivor_pension)
    lives = annuities.lives(basis.table, np.array(births), retirement_age, reversion)
    known = covered(lives.q)
    _refuse(
        roll.filter(~known[sex, oldest - age, age]),
        source.origin,
        f"is beyond the life table ({basis.origin}); check it, or extend the table",
    )
    if projection and not known[:, oldest - projection.entry_age + 1 :, projection.entry_age].all():
        raise InputError(f"projection.entry_age: {basis.origin} has no qx at it; extend the table")
    if projection and not known[..., projection.entry_age].all():
        notes.append(
            f"{basis.origin} starts late for the older generations. Their returns count no death "
            "before it does."
        )
    status = roll["status"].cast(pl.Enum(STATUSES)).to_physical().to_numpy().astype(int)
    shape = (len(STATUSES), len(SEXES), len(births))
    cell = np.ravel_multi_index((status, sex, oldest - age), shape)

    def by_status(column: str) -> Array:
        weights = (roll[column].fill_null(0) * roll["weight"]).to_numpy()
        return np.bincount(cell, weights, math.prod(shape)).reshape(shape).astype(float)

    active, deferred, pensioner, survivor = by_status("points")
    buying, ages = by_status("points_bought")[0], year - np.array(births, float)
    points = Points(active + deferred, pensioner, np.zeros_like(buying), survivor)
    if not buying.sum() + np.sum(points):
        raise InputError(f"{source.origin}: nobody has or buys a point; fill it in")
    notes += _doubts(roll, points, points.deferred[:, ages >= retirement_age].sum(), buying)
    careers = Careers(retirement_age)
    if projection:
        careers, more = _careers(projection, year, retirement_age, ages, buying)
        notes += more
    interest = scenario.scheme.interest
    return Membership(lives, interest, ages, points, buying, careers), basis.notes + notes


def _with_ages(table: pl.DataFrame, year: int, origin: str) -> pl.DataFrame:
    """A year of birth alone lies between two ages, and each takes half of the row."""
    nearest = ((pl.lit(date(year, 1, 1)) - _c("birth_date")).dt.total_days() / 365.25).round()
    by_birth = pl.coalesce(nearest.cast(int), year - _c("birth_year"))
    _refuse(
        table.filter((_c("age") - by_birth).abs() > 1),
        origin,
        "is not that of the birth; check both",
    )
    halved = _c("age").is_null() & _c("birth_date").is_null()
    roll = table.with_columns(
        age=pl.coalesce("age", by_birth),
        halved=halved,
        weight=_c("count").fill_null(1) / (1 + halved),
    )
    roll = pl.concat([roll, roll.filter("halved").with_columns(_c("age") - 1)])
    youngest = pl.when(status="survivor").then(0).otherwise(_WORKING_AGE)
    unlived = roll.filter(~_c("age").is_between(youngest, int(AGES[-1])))
    _refuse(unlived, origin, f"on 1 January {year} cannot be; check it, or the birth")
    return roll


def _refuse(rows: pl.DataFrame, origin: str, fault: str) -> None:
    if len(rows):
        more = f" and {len(rows) - _ROWS_NAMED:,} more" if len(rows) > _ROWS_NAMED else ""
        named = spans(rows["row"].head(_ROWS_NAMED)) + more
        raise InputError(f"{origin}, rows {named}: age {spans(rows['age'].unique())} {fault}")


def _doubts(roll: pl.DataFrame, points: Points, late: float, buying: Array) -> Iterator[str]:
    if not roll["count"].has_nulls():
        yield (
            f"members: points are each member's, times `count`: {np.sum(points):,.0f} are held and "
            f"{buying.sum():,.0f} bought in the year."
        )
    if young := len(roll.filter(_c("age") < _ORPHANS_AGE, status="survivor")):
        yield (
            f"members: {young:,} rows are survivors under {_ORPHANS_AGE}. They are valued for "
            "life, which is far too long for an orphan."
        )
    if late:
        yield (
            f"Actives and deferred members at or past the retirement age hold "
            f"{late / np.sum(points):.1%} of the points. They are paid from 1 January, unincreased."
        )


def _careers(
    projection: Projection, year: int, retirement_age: int, ages: Array, buying: Array
) -> tuple[Careers, list[str]]:
    entering, notes = buying[:, ages == projection.entry_age].sum(axis=1), []
    if projection.entrant_points is not None:
        mix = buying.sum(axis=1) / buying.sum() if buying.sum() else np.full(2, 0.5)
        entering = projection.entrant_points * mix
    elif not entering.sum():
        raise InputError(
            f"projection.entrant_points: missing, and no active aged {projection.entry_age} buys "
            "points today; state it"
        )
    years = range(year + 1, projection.until + 1)
    growth = [
        1 + required("projection.entrant_growth", projection.entrant_growth, y) for y in years
    ]
    yearly = (1 + projection.career_growth) * (1 - projection.exit_rate)
    # What a scheme buys once all its actives have entered so, before growth and deaths.
    settled = entering.sum() * (yearly ** np.arange(retirement_age - projection.entry_age)).sum()
    if entering.sum() and buying.sum() and abs(settled / buying.sum() - 1) > _NOTABLE_DRIFT:
        notes.append(
            f"Entrants who buy {entering.sum():,.0f} points a year would in time take the points "
            f"bought to {settled / buying.sum():.0%} of today's, before any growth. Check "
            "projection.entrant_points, career_growth and exit_rate."
        )
    entrants = [entering * factor for factor in np.cumprod(growth)]
    careers = Careers(
        retirement_age,
        projection.entry_age,
        entrants,
        projection.career_growth,
        projection.exit_rate,
    )
    return careers, notes
