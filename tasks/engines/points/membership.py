"""A scheme's points and their present values from year to year (Wetzel, section 4).

Stocks are by [sex, generation].
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count, islice
from typing import NamedTuple

import numpy as np

from tasks.engines import annuities
from tasks.engines.annuities import Factors, Lives
from tasks.engines.arrays import Array
from tasks.engines.life_table import AGES
from tasks.engines.points.weighing import Valuation


class Points(NamedTuple):
    """The points held on 1 January, by the kind of pension that they pay.

    Attributes:
        deferred: Those of actives and deferred members, paid from the retirement age.
        pensioner: Those of members who are already paid.
        spouse: Those left to widowed spouses, kept with the generation that bought them.
        survivor: Those of the survivors on the first day, by their own sex and generation.
    """

    deferred: Array
    pensioner: Array
    spouse: Array
    survivor: Array


class Careers(NamedTuple):
    """How members enter, buy points, leave and retire.

    Attributes:
        entrants: The points that each later year's entrants buy, by [year][sex].
        growth: The rise, with each year of age, of the points that an active buys.
        exit_rate: The share of the actives who become deferred each year.
    """

    retirement_age: int
    entry_age: int = 0
    entrants: Sequence[Array] = ()
    growth: float = 0.0
    exit_rate: float = 0.0


class PointsYear(NamedTuple):
    """One year's points bought and paid, and their present values, by [generation]."""

    bought: Array
    paid: Array
    new_liabilities: Array
    past_liabilities: Array
    closing_liabilities: Array

    @property
    def valuation(self) -> Valuation:
        """The year's totals over all generations, as the weighing takes them."""
        return Valuation(
            points_bought=float(self.bought.sum()),
            points_in_payment=float(self.paid.sum()),
            new_liabilities=float(self.new_liabilities.sum()),
            past_liabilities=float(self.past_liabilities.sum()),
        )


@dataclass(frozen=True, kw_only=True)
class Membership:
    """A scheme's members on the first day, with the assumptions that project and value them.

    `ages` are the generations' on that day, and are negative for the unborn. `points` are those
    held, and `buying` those that the actives buy in the first year.
    """

    lives: Lives
    interest: float
    ages: Array
    points: Points
    buying: Array
    careers: Careers

    @cached_property
    def _by_age(self) -> Array:
        """The fields of `lives`, then the annuity factors, by [generation, age, kind, sex].

        An age that the life table lacks has zeros.
        """
        factors = annuities.factors(self.lives, annuities.at_year_end(self.interest))
        kinds = np.broadcast_arrays(*self.lives, *(factor[..., :-1] for factor in factors))
        by_age: Array = np.nan_to_num(np.transpose(kinds, (2, 3, 0, 1)))
        return by_age

    def _at(self, elapsed: int) -> tuple[Lives, Array]:
        """Each generation's probabilities and annuity factors after `elapsed` years.

        The factors are by [kind, sex, generation], the kinds being those of `Points`.
        """
        ages = (self.ages + elapsed).clip(0, AGES[-1]).astype(int)
        kinds = self._by_age[np.arange(len(ages)), ages].transpose(1, 2, 0)
        return Lives(*kinds[: len(self.lives)]), kinds[len(self.lives) :]

    def project(self) -> Iterator[PointsYear]:
        """Yield each year's points and liabilities, V actifs and V passé, without end.

        The year's points are credited on its last day. The year of a death pays half a pension.
        """
        careers, points, buying = self.careers, self.points, self.buying
        lives, factors = self._at(0)
        for elapsed in count():
            q = lives.q
            past = np.sum(points * factors, (0, 1))
            widowed = (points.deferred + points.pensioner) * q * lives.bequeathed
            later = Points(
                deferred=points.deferred * (1 - q),
                pensioner=points.pensioner * (1 - q),
                spouse=points.spouse * (1 - lives.spouse_q) + widowed,
                survivor=points.survivor * (1 - q),
            )
            always = np.ones_like(q)
            due = Points(
                deferred=lives.member_paid,
                pensioner=always,
                spouse=lives.spouse_paid,
                survivor=always,
            )
            paid = np.sum(np.add(points, later) / 2 * np.array(due), (0, 1))
            points = later._replace(deferred=later.deferred + buying)
            lives, factors = self._at(elapsed + 1)
            yield PointsYear(
                bought=buying.sum(0),
                paid=paid,
                new_liabilities=(buying * Factors(*factors).deferred).sum(0),
                past_liabilities=past,
                closing_liabilities=np.sum(points * factors, (0, 1)),
            )
            ages = self.ages + elapsed + 1
            staying = (1 - q) * (1 - careers.exit_rate) * (ages < careers.retirement_age)
            buying = buying * staying * (1 + careers.growth)
            if elapsed < len(careers.entrants):
                # Those who joined younger are among the year's entrants.
                entering = careers.entrants[elapsed][:, None] * (ages == careers.entry_age)
                buying = np.maximum(buying, entering)

    def _lifetimes(self) -> PointsYear:
        """The projection with no entrants until all have died, by [generation, year]."""
        closed = replace(self, careers=self.careers._replace(entrants=()))
        return PointsYear(*np.transpose(list(islice(closed.project(), len(AGES))), (1, 2, 0)))

    def run_off(self) -> PointsYear:
        """The projection of the points held on the first day alone, by [generation, year]."""
        return replace(self, buying=np.zeros_like(self.buying))._lifetimes()

    def standard_careers(self, by_sex: Array) -> PointsYear:
        """The projection of each generation as if it had the entrants' career.

        It is by [generation, year since entry]. `by_sex` are the points bought in the first year.
        """
        return replace(
            self,
            ages=np.full_like(self.ages, self.careers.entry_age),
            points=Points(*np.zeros_like(self.points)),
            buying=by_sex[:, None] * np.ones_like(self.buying),
        )._lifetimes()
