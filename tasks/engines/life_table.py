"""Life tables: q, the probability of dying within a year of an exact age, by [sex, year, age]."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from tasks.engines.arrays import Array

AGES = np.arange(131)
# The built-in table: its pivot, and the ages between which mortality's fall fades away.
_PIVOT_AGE, _PIVOT_YEAR, _FADING = 80, 2016, (70, 105)
_BUILT_IN_YEARS = np.arange(1996, 2101)
_BUILT_IN_LAST_AGE = 120


@dataclass(frozen=True)
class LifeTable:
    """Death probabilities by [sex, year, age], with NaN at the ages that are not given.

    A period table has one year. Otherwise the years are of birth if `by_birth`, and else of the
    calendar. Beyond them, the nearest one holds.
    """

    q: Array
    first_year: int = 0
    by_birth: bool = False

    @property
    def years(self) -> range:
        """The years of birth, or of the calendar, that the table has."""
        return range(self.first_year, self.first_year + self.q.shape[1])

    def _at(self, years: Array) -> Array:
        """The rates by [sex, row, age], each age read in the year that `years` has for it."""
        index = (years - self.first_year).clip(0, len(self.years) - 1).astype(int)
        return self.q[:, index, AGES]

    def cohorts(self, births: Array) -> Array:
        """The death probabilities of those born in `births`, by [sex, generation, age]."""
        return self._at(births[:, None] + AGES * (not self.by_birth))

    def in_year(self, year: int) -> "LifeTable":
        """The period table of one calendar year."""
        return LifeTable(self._at(year - AGES[None, :] * float(self.by_birth)))

    def scaled(self, factors: Array) -> Self:
        """This table with each sex's rates multiplied by its factor, but for a rate of 1."""
        q = np.where(self.q < 1, np.minimum(self.q * factors[:, None, None], 1.0), self.q)
        return replace(self, q=q)

    def aged(self, shifts: Array) -> Self:
        """This table with each sex given the rates of those who are older by its shift, in years.

        The rates are those of the same calendar year. The youngest ages, for which the table has
        nobody that much younger, keep their own.
        """
        q = np.empty_like(self.q)
        for sex, shift in enumerate(shifts.astype(int)):
            years = (np.arange(len(self.years)) - shift * self.by_birth).clip(
                0, len(self.years) - 1
            )
            moved = self.q[sex][years][:, (AGES + shift).clip(0, AGES[-1])]
            own = self.q[sex][years]
            q[sex] = np.where(np.isnan(moved) & (shift < 0), own, moved)
        return replace(self, q=q)

    def closed(self) -> Self:
        """This table with q = 1 after its last age, so that whoever outlives it dies in a year."""
        given_later = np.logical_or.accumulate(~np.isnan(self.q[..., ::-1]), axis=-1)[..., ::-1]
        q = np.where(given_later, self.q, 1.0)
        q[..., -1] = 1
        return replace(self, q=q)


def covered(q: Array) -> Array:
    """Whether a closed table can value a life of each age: it has started, and not ended."""
    ended = np.cumsum(q == 1, axis=-1) - (q == 1) > 0
    return np.asarray(~np.isnan(q) & ~ended)


def life_expectancy(q: Array, age: int) -> Array:
    """The complete life expectancy at `age`, with deaths in the middle of the year."""
    expectancy: Array = np.cumprod(1 - q[..., age:], axis=-1).sum(axis=-1) + 0.5
    return expectancy


def factors_for_expectancy(period: LifeTable, age: int, expectancies: Array) -> Array:
    """The factor on each sex's rates with which a closed period table gives these expectancies.

    It is found by bisection between 0.1 and 10, and is NaN where it lies beyond them.
    """
    low, high = np.full(2, 0.1), np.full(2, 10.0)
    for _ in range(50):
        middle = (low + high) / 2
        found = life_expectancy(period.scaled(middle).q[:, 0], age)
        too_long = found > expectancies
        low, high = np.where(too_long, middle, low), np.where(too_long, high, middle)
    return np.where(np.abs(found - expectancies) < 1e-6, middle, np.nan)


class Makeham(NamedTuple):
    """The coefficients of a Makeham law of mortality whose rates fall with the calendar year.

    The hazard is `constant` plus a term whose logarithm has a `level` at age 80, a `slope` and a
    `bend` in age. Both fall at the yearly rate `fall`.
    """

    constant: float
    level: float
    slope: float
    bend: float
    fall: float

    def force(self, year: Array, age: Array) -> Array:
        """The force of mortality over a year of age, in a calendar year.

        The bend stops below 60 and past 100, so that the hazard grows evenly there.
        """
        x = age - _PIVOT_AGE
        ageing = np.exp(self.level + self.slope * x + self.bend * x.clip(-20, 20) ** 2)
        fading = np.interp(age, _FADING, (1, 0))
        force: Array = (self.constant + ageing) * np.exp(-self.fall * fading * (year - _PIVOT_YEAR))
        return force


def parametric(men: Makeham, women: Makeham) -> LifeTable:
    """The built-in life table by calendar year, from each sex's fitted Makeham law.

    After the years of the fit both sexes keep the slower fall, or men would come to outlive women.
    """
    years, ages = _BUILT_IN_YEARS[:, None].astype(float), AGES.astype(float)
    slower = min(men.fall, women.fall)
    force = [
        np.where(
            years > _PIVOT_YEAR,
            law._replace(fall=slower).force(years, ages),
            law.force(years, ages),
        )
        for law in (men, women)
    ]
    q = -np.expm1(-np.array(force))
    q[..., _BUILT_IN_LAST_AGE:] = 1
    return LifeTable(q, int(_BUILT_IN_YEARS[0]))
