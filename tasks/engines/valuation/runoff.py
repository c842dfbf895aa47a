"""The expected payments of pensions, year by year, from which each of their values follows.

A pension is paid monthly in advance. Woolhouse's two terms give that the value of 13/24 of a
year's pension on the year's first day, and 11/24 on its last to those who are then alive: in all,
the yearly annuity-due less 11/24. Lives are independent, a spouse is of the other sex, and nobody
remarries.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tasks.engines.arrays import Array
from tasks.engines.life_table import AGES, LifeTable, covered
from tasks.engines.valuation.people import FOR_LIFE, Whole

# The years after the valuation. Nobody outlives them.
YEARS = np.arange(len(AGES))
_AT_START, _AT_END = 13 / 24, 11 / 24


class Spouses(NamedTuple):
    """The terms of a spouse's pension, and who leaves one.

    Attributes:
        rate: The spouse's pension, as a share of the member's.
        married: By the member's [sex, age], the chance of having a spouse. The collective method
            reads it at the age of death, and the individual one at the age of valuation.
        younger: By the member's [sex, age], the years by which the spouse is the younger.
        from_age: The spouse's age from which the pension is paid.
    """

    rate: float = 0.0
    married: Array = np.zeros((2, len(AGES)))
    younger: Array = np.zeros((2, len(AGES)))
    collective: bool = False
    from_age: int = 0


class Bases(NamedTuple):
    """The technical bases but for the interest rate: a closed life table, and the spouses."""

    table: LifeTable
    spouses: Spouses

    def is_generational(self, year: int) -> bool:
        """Whether the table foresees how mortality changes after `year`."""
        years = self.table.years
        return len(years) > 1 and (self.table.by_birth or years[-1] > year + 1)

    def generation(self, *, year: ArrayLike, age: ArrayLike, birth_year: ArrayLike) -> Whole:
        """The generation to read for a life of the whole `age` on 31 December of `year`.

        A table by year of birth is read at the life's own. In one by calendar year, the life
        meets next year's rate at this age.
        """
        by_calendar = np.asarray(year) + 1 - np.asarray(age)
        return np.where(self.table.by_birth, birth_year, by_calendar).astype(np.int64)

    def covers(self, *, year: int, age: int) -> bool:
        """Whether the table can value both sexes at a whole age on 31 December of `year`."""
        generation = self.generation(year=year, age=[age], birth_year=[year - age])
        return bool(covered(self.table.cohorts(generation.astype(float)))[..., age].all())


@dataclass(frozen=True)
class Runoff:
    """The expected payments of pensions by [..., year], where year 0 follows the valuation.

    They do not depend on the interest rate, and those of several pensions add up.

    Attributes:
        start: The payments that count on the year's first day.
        middle: Those that count in its middle: spouses' pensions by the collective method.
        end: Those that count on its last day.
        heads: The number of pensioners at the year's start, without children.
    """

    start: Array
    middle: Array
    end: Array
    heads: Array

    @property
    def paid(self) -> Array:
        """The pensions paid in each year."""
        return self.start + self.middle + self.end

    def paid_at_year_end(self, rate: float) -> Array:
        """Each year's pensions, with interest up to its last day."""
        paid: Array = self.start * (1 + rate) + self.middle * (1 + rate) ** 0.5 + self.end
        return paid

    def value(self, rate: float, after: int = 0) -> Array:
        """The capital that the payments still need `after` so many years, by [...]."""
        later = self.paid_at_year_end(rate)[..., after:]
        value: Array = (later * (1 + rate) ** -(YEARS[: later.shape[-1]] + 1.0)).sum(axis=-1)
        return value

    def duration(self, rate: float) -> float:
        """Macaulay's duration of all the payments: their mean time, weighted by their value."""
        timed = ((self.start, YEARS + 0.0), (self.middle, YEARS + 0.5), (self.end, YEARS + 1.0))
        moment = sum((paid * time * (1 + rate) ** -time).sum() for paid, time in timed)
        return float(moment / self.value(rate).sum())

    def after(self, years: int) -> "Runoff":
        """The payments that remain after so many years, counted from then."""
        return self.map(lambda each: np.roll(each * (years <= YEARS), -years, axis=-1))

    def raised(self, rate: float) -> "Runoff":
        """The payments once all pensions have risen by `rate`."""
        return replace(self.map(lambda each: each * (1 + rate)), heads=self.heads)

    def map(self, change: Callable[[Array], Array]) -> "Runoff":
        """The run-off with each of its arrays changed alike, such as indexed or reshaped."""
        return Runoff(*map(change, (self.start, self.middle, self.end, self.heads)))

    def total(self, *, pensions: Array, counts: Array) -> "Runoff":
        """The sum over [life], where each has so many `counts` and their `pensions` in all."""

        def summed(each: Array, weights: Array) -> Array:
            total: Array = (each * weights[:, None]).sum(axis=0)
            return total

        return Runoff(
            start=summed(self.start, pensions),
            middle=summed(self.middle, pensions),
            end=summed(self.end, pensions),
            heads=summed(self.heads, counts),
        )

    def __add__(self, other: "Runoff") -> "Runoff":
        return Runoff(
            start=self.start + other.start,
            middle=self.middle + other.middle,
            end=self.end + other.end,
            heads=self.heads + other.heads,
        )


class Lives(NamedTuple):
    """Holders of a pension of 1 a year, at whole ages, by [life].

    Attributes:
        generation: Where the life table is read: see `Bases.generation`.
        end_age: The age at which the pension stops.
        is_child: Whether the pension is certain to run until then.
        bequeaths: Whether a death leaves a pension to a spouse.
        married: 1 or 0 where it is known, else NaN. Only the individual method reads it.
        spouse_age: Likewise, the spouse's age.
    """

    sex: Whole
    generation: Whole
    age: Whole
    end_age: Whole
    is_child: Array
    bequeaths: Array
    married: Array
    spouse_age: Array


def death_rates(table: LifeTable, sex: Whole, generation: Whole, age: Whole) -> Array:
    """The probability of dying in each year after the valuation, by [life, year].

    The rate of the table's first age stands in for younger ones, which only a spouse may have.
    """
    if not len(age):
        return np.zeros((0, len(YEARS)))
    generations, index = np.unique(generation, return_inverse=True)
    q = table.cohorts(generations.astype(float))
    first = np.take_along_axis(q, np.isnan(q).argmin(axis=-1)[..., None], axis=-1)
    ages = (age[:, None] + YEARS).clip(0, AGES[-1])
    rates: Array = np.where(np.isnan(q), first, q)[sex[:, None], index[:, None], ages]
    return rates


def _alive(q: Array) -> Array:
    """The probability of being alive after 0, 1, 2... years, by [life, year + 1]."""
    return np.concatenate([np.ones((len(q), 1)), np.cumprod(1 - q, axis=-1)], axis=-1)


def _monthly(in_force: Array, due: NDArray[np.bool_], heads: Array) -> Runoff:
    """The payments of a pension that is `in_force` by [life, year + 1], in the years it is due."""
    start, end = in_force[:, :-1] * due, in_force[:, 1:] * due
    return Runoff(_AT_START * start, np.zeros_like(start), _AT_END * end, heads)


class UnitRunoff(NamedTuple):
    """The run-off of a pension of 1 a year by [life, year]: the holder's own, and the spouse's."""

    own: Runoff
    reversion: Runoff


def unit_runoff(bases: Bases, lives: Lives) -> UnitRunoff:
    """The expected payments to each life, and to the spouse that it leaves."""
    mortal = 1 - lives.is_child[:, None]
    q = death_rates(bases.table, lives.sex, lives.generation, lives.age) * mortal
    alive, due = _alive(q), lives.age[:, None] + YEARS < lives.end_age[:, None]
    own = _monthly(alive, due, heads=alive[:, :-1] * due * mortal)
    deaths = alive[:, :-1] * q * due * lives.bequeaths[:, None]
    if not bases.spouses.rate or not deaths.any():
        return UnitRunoff(own, own.map(np.zeros_like))
    method = _collective if bases.spouses.collective else _individual
    return UnitRunoff(own, method(bases, lives, deaths))


def _individual(bases: Bases, lives: Lives, deaths: Array) -> Runoff:
    """The reversion to today's spouse, who must outlive the member: R(x) = ä(y) - ä(xy)."""
    spouses, at = bases.spouses, (lives.sex, lives.age.clip(0, AGES[-1]))
    married = np.where(np.isnan(lives.married), spouses.married[at], lives.married)
    exact = np.where(np.isnan(lives.spouse_age), lives.age - spouses.younger[at], lives.spouse_age)
    dead = np.concatenate([np.zeros((len(deaths), 1)), deaths.cumsum(axis=-1)], axis=-1)

    def at_whole_age(age: Whole) -> Runoff:
        """The part of the reversion that is valued at one of the two nearest whole ages."""
        q = death_rates(bases.table, 1 - lives.sex, lives.generation + lives.age - age, age)
        widowed = (married * (1 - np.abs(exact - age)))[:, None] * dead * _alive(q)
        due = age[:, None] + YEARS >= spouses.from_age
        return _monthly(spouses.rate * widowed, due, heads=widowed[:, :-1] * due)

    below = np.floor(exact).astype(np.int64)
    return at_whole_age(below) + at_whole_age(below + 1)


def _collective(bases: Bases, lives: Lives, deaths: Array) -> Runoff:
    """The reversion to whoever is the spouse at death: R(x) = Σ v^(k+½) p(k) q w m(y).

    A death falls in mid-year, when the spouse is between two whole ages. So half of the spouses
    start at the lower age and half at the higher, and all their payments count in mid-year.
    """
    spouses = bases.spouses
    at_death = (lives.sex[:, None], (lives.age[:, None] + YEARS).clip(0, AGES[-1]))
    widowed, younger = deaths * spouses.married[at_death], spouses.younger[at_death]
    paid, heads = np.zeros_like(deaths), np.zeros_like(deaths)
    for gap in range(int(np.floor(younger.min())), int(np.ceil(younger.max())) + 1):
        new = widowed * np.maximum(0, 1 - np.abs(younger - gap)) / 2
        if not new.any():
            continue
        for older in (0, 1):
            age = lives.age - gap + older
            p = 1 - death_rates(bases.table, 1 - lives.sex, lives.generation + gap, age)
            due = age[:, None] + YEARS >= spouses.from_age
            # Those who were widowed in earlier years, and are still alive.
            earlier = np.zeros_like(new)
            for year in YEARS[1:]:
                earlier[:, year] = (earlier[:, year - 1] + new[:, year - 1]) * p[:, year - 1]
            paid += _AT_START * (earlier + new) * due
            paid[:, 1:] += _AT_END * earlier[:, 1:] * due[:, :-1]
            heads[:, 1:] += ((earlier + new) * (1 + p) / 2 * due)[:, :-1]
    nothing = np.zeros_like(paid)
    return Runoff(start=nothing, middle=spouses.rate * paid, end=nothing, heads=heads)


def retiring(bases: Bases, *, generation: ArrayLike, age: ArrayLike) -> Runoff:
    """The run-off by [sex, ..., year] of a new old-age pension of 1, with its reversion."""
    generations, ages = np.broadcast_arrays(generation, age)
    size = 2 * ages.size
    lives = Lives(
        sex=np.arange(2).repeat(ages.size),
        generation=np.tile(generations.ravel(), 2).astype(np.int64),
        age=np.tile(ages.ravel(), 2).astype(np.int64),
        end_age=np.full(size, FOR_LIFE),
        is_child=np.zeros(size),
        bequeaths=np.ones(size),
        married=np.full(size, np.nan),
        spouse_age=np.full(size, np.nan),
    )
    own, reversion = unit_runoff(bases, lives)
    return (own + reversion).map(lambda each: each.reshape(2, *ages.shape, len(YEARS)))


def new_pensions(bases: Bases, *, year: ArrayLike, age: ArrayLike) -> Runoff:
    """The run-off by [sex, ..., year] of a pension of 1 from 31 December of `year`, at `age`.

    Its value is the inverse of the actuarial conversion rate.
    """
    generation = bases.generation(year=year, age=age, birth_year=np.subtract(year, age))
    return retiring(bases, generation=generation, age=age)
