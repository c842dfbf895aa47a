"""A scheme's points from year to year. Stocks are by [sex, generation]."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count, islice
from typing import NamedTuple

import numpy as np

from tasks.engines import annuities
from tasks.engines.annuities import Lives
from tasks.engines.arrays import Array
from tasks.engines.life_table import AGES
from tasks.engines.points.weighing import Valuation


class Points(NamedTuple):
    """On 1 January. A widowed spouse's points stay with the generation that bought them.

    `deferred` are those of actives and deferred members: they are paid from the retirement age.
    `survivor` are those of the survivors on the first day, by their own sex and generation.
    """

    deferred: Array
    pensioner: Array
    spouse: Array
    survivor: Array


class Careers(NamedTuple):
    """`entrants` are the points that each later year's entrants buy, by [year][sex]."""

    retirement_age: int
    entry_age: int = 0
    entrants: Sequence[Array] = ()
    growth: float = 0.0
    exit_rate: float = 0.0


class Year(NamedTuple):
    """In points, by [generation]. Its first four are a valuation's."""

    bought: Array
    paid: Array
    new_liabilities: Array
    past_liabilities: Array
    closing_liabilities: Array

    @property
    def valuation(self) -> Valuation:
        return Valuation(*(float(figure.sum()) for figure in self[:4]))


@dataclass(frozen=True)
class Membership:
    """`ages` are the generations' on the first day, and are negative for the unborn."""

    lives: Lives
    interest: float
    ages: Array
    points: Points
    buying: Array
    careers: Careers

    @cached_property
    def _by_age(self) -> Array:
        """The lives, then the factors, by [generation, age, kind, sex]. A table's gap is 0."""
        factors = annuities.factors(self.lives, annuities.at_year_end(self.interest))
        kinds = np.broadcast_arrays(*self.lives, *(factor[..., :-1] for factor in factors))
        by_age: Array = np.nan_to_num(np.transpose(kinds, (2, 3, 0, 1)))
        return by_age

    def _at(self, elapsed: int) -> tuple[Array, Array]:
        """Each generation's lives and factors at its age, by [kind, sex, generation]."""
        ages = (self.ages + elapsed).clip(0, AGES[-1]).astype(int)
        kinds = self._by_age[np.arange(len(ages)), ages].transpose(1, 2, 0)
        return kinds[: len(self.lives)], kinds[len(self.lives) :]

    def project(self) -> Iterator[Year]:
        """The year's points are credited on its last day. A death leaves half a year's pension."""
        careers, points, buying = self.careers, self.points, self.buying
        lives, factors = self._at(0)
        for elapsed in count():
            q, spouse_q, bequeathed, member_paid, spouse_paid = lives
            past = np.sum(points * factors, (0, 1))
            widowed = (points.deferred + points.pensioner) * q * bequeathed
            later = Points(
                points.deferred * (1 - q),
                points.pensioner * (1 - q),
                points.spouse * (1 - spouse_q) + widowed,
                points.survivor * (1 - q),
            )
            due = np.array([member_paid, np.ones_like(q), spouse_paid, np.ones_like(q)])
            paid = np.sum(np.add(points, later) / 2 * due, (0, 1))
            points = later._replace(deferred=later.deferred + buying)
            lives, factors = self._at(elapsed + 1)
            new, closing = (buying * factors[0]).sum(0), np.sum(points * factors, (0, 1))
            yield Year(buying.sum(0), paid, new, past, closing)
            ages = self.ages + elapsed + 1
            staying = (1 - q) * (1 - careers.exit_rate) * (ages < careers.retirement_age)
            buying = buying * staying * (1 + careers.growth)
            if elapsed < len(careers.entrants):
                # Those who joined younger are among the year's entrants.
                entering = careers.entrants[elapsed][:, None] * (ages == careers.entry_age)
                buying = np.maximum(buying, entering)

    def _lifetimes(self) -> Year:
        """With no entrant, and by [generation, year]."""
        closed = replace(self, careers=self.careers._replace(entrants=()))
        return Year(*np.transpose(list(islice(closed.project(), len(AGES))), (1, 2, 0)))

    def run_off(self) -> Year:
        """Of the points held on the first day."""
        return replace(self, buying=np.zeros_like(self.buying))._lifetimes()

    def standard_careers(self, by_sex: Array) -> Year:
        """Each generation as if it had entered like the entrants, from the year of its entry."""
        return replace(
            self,
            ages=np.full_like(self.ages, self.careers.entry_age),
            points=Points(*np.zeros_like(self.points)),
            buying=by_sex[:, None] * np.ones_like(self.buying),
        )._lifetimes()
