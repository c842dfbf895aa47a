"""The pensions in payment of a whole fund: each one's annuity factor, and their run-off.

Between whole ages a value is interpolated linearly, in the holder's age and in a known spouse's.
Pensioners who are alike at whole ages are valued once, so a million cost little more than a few.
"""

from functools import cached_property

import numpy as np

from tasks.engines.arrays import Array
from tasks.engines.valuation.people import FOR_LIFE, Pensioners, PensionKind, Whole
from tasks.engines.valuation.runoff import Bases, Lives, Runoff, death_rates, unit_runoff

# The years to add to the holder's whole age and to the spouse's, by [corner].
_OLDER, _SPOUSE_OLDER = np.array([0, 1, 0, 1]), np.array([0, 0, 1, 1])
# Above every age, for packing a pensioner's traits into one number.
_RADIX = 256


class Portfolio:
    """A fund's pensions in payment on 31 December of `year`, ready to be valued at any rate."""

    def __init__(self, bases: Bases, pensioners: Pensioners, year: int) -> None:
        self.pensioners = people = _as_valued(pensioners, bases)
        age, spouse_age = people.age.astype(np.int64), np.floor(people.spouse_age)
        first, self._group = _alike(people, age, spouse_age)
        corners = 4 if np.isfinite(spouse_age).any() else 2
        older, spouse_older = _OLDER[:corners, None], _SPOUSE_OLDER[:corners, None]

        past, spouse_past = people.age - age, np.nan_to_num(people.spouse_age - spouse_age)
        # By [corner, pensioner].
        self._weights = np.where(older, past, 1 - past)
        if corners == 4:
            self._weights *= np.where(spouse_older, spouse_past, 1 - spouse_past)

        # Lives are by [corner, group], laid end to end.
        kind, ages = np.tile(people.kind[first], corners), (age[first] + older).ravel()
        end_age = np.tile(people.end_age[first], corners)
        # An old-age pension that ends is a bridge to the AVS, and leaves nothing.
        for_life = (kind == PensionKind.OLD_AGE) & (end_age == FOR_LIFE)
        birth_year = year - np.tile(age[first], corners)
        lives = Lives(
            sex=np.tile(people.sex[first], corners),
            generation=bases.generation(year=year, age=ages, birth_year=birth_year),
            age=ages,
            end_age=end_age,
            is_child=(kind == PensionKind.CHILD).astype(float),
            bequeaths=(for_life | (kind == PensionKind.DISABILITY)).astype(float),
            married=np.tile(people.married[first], corners),
            spouse_age=(spouse_age[first] + spouse_older).ravel(),
        )
        self._kind, self._lives, self._table = kind, lives, bases.table
        self._own, self._reversion = unit_runoff(bases, lives)

    def own_factors(self, rate: float, after: int = 0) -> Array:
        """The value of each holder's own pension of 1, as expected `after` so many years."""
        return self._interpolated(self._own.value(rate, after))

    def reversion_factors(self, rate: float, after: int = 0) -> Array:
        """The value of the spouse's pension that each pension of 1 leaves, likewise."""
        return self._interpolated(self._reversion.value(rate, after))

    def factors(self, rate: float, after: int = 0) -> Array:
        """The value of each pension of 1 with its reversion, likewise."""
        return self._interpolated(self._own.value(rate, after) + self._reversion.value(rate, after))

    def first_payments(self, rate: float) -> Array:
        """Next year's payments on each pension of 1, with interest up to the year's end."""
        both = self._own + self._reversion
        return self._interpolated(both.paid_at_year_end(rate)[:, 0])

    def death_probabilities(self) -> Array:
        """Each holder's probability of dying next year, which is 0 for a child."""
        lives = self._lives
        q = death_rates(self._table, lives.sex, lives.generation, lives.age)[:, 0]
        return self._interpolated(q * (1 - lives.is_child))

    @cached_property
    def by_kind(self) -> dict[PensionKind, Runoff]:
        """The run-off of each kind of pension, with the reversions that it leaves."""
        people, both = self.pensioners, self._own + self._reversion
        counts, pensions = self._summed(people.count), self._summed(people.count * people.pension)
        return {
            kind: both.total(
                pensions=pensions * (self._kind == kind), counts=counts * (self._kind == kind)
            )
            for kind in PensionKind
        }

    @cached_property
    def total(self) -> Runoff:
        """The run-off of all the fund's pensions, by [year]."""
        first, *others = self.by_kind.values()
        return sum(others, first)

    def _interpolated(self, by_life: Array) -> Array:
        """Each pensioner's figure, from those of the whole ages around theirs."""
        by_corner = by_life.reshape(len(self._weights), len(by_life) // len(self._weights))
        found = np.zeros(len(self._group))
        for weights, figures in zip(self._weights, by_corner, strict=True):
            found += weights * figures[self._group]
        return found

    def _summed(self, amounts: Array) -> Array:
        """The pensioners' amounts, shared out to the lives of whole age."""
        return np.concatenate([np.bincount(self._group, w * amounts) for w in self._weights]) + 0.0


def _as_valued(people: Pensioners, bases: Bases) -> Pensioners:
    """The pensioners without what is known of a spouse, wherever it has no bearing."""
    is_read = (people.kind <= PensionKind.DISABILITY) & (not bases.spouses.collective)
    return people._replace(
        married=np.where(is_read, people.married, np.nan),
        spouse_age=np.where(is_read, people.spouse_age, np.nan),
    )


def _alike(people: Pensioners, age: Whole, spouse_age: Array) -> tuple[Whole, Whole]:
    """A pensioner of each group that is alike at whole ages, and each pensioner's group."""
    traits = (
        people.sex,
        age,
        people.end_age,
        np.nan_to_num(people.married + 1),
        np.nan_to_num(spouse_age + 1),
    )
    key = people.kind
    for trait in traits:
        key = key * _RADIX + trait.astype(np.int64)
    keys = np.unique(key)
    group = np.searchsorted(keys, key)
    example = np.zeros(len(keys), np.int64)
    example[group] = np.arange(len(key))
    return example, group
