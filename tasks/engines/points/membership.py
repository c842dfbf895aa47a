"""A scheme's points and their present values from year to year (Wetzel, section 4).

Stocks are by [sex, cohort]. A cohort shares its age, its year of birth and its retirement age.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, islice, repeat
from typing import NamedTuple

import numpy as np

from tasks.engines import annuities
from tasks.engines.annuities import Factors, Lives
from tasks.engines.arrays import Array, Figure, total
from tasks.engines.life_table import AGES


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
    """How members enter, buy points and leave.

    Attributes:
        entrants: The points that each later year's entrants buy, by [year][sex].
        growth: The rise, with each year of age, of the points that an active buys.
        exit_rate: The share of the actives who become deferred each year.
    """

    entry_age: int = 0
    entrants: Sequence[Array] = ()
    growth: float = 0.0
    exit_rate: float = 0.0


class PointsYear(NamedTuple):
    """One year's points bought and paid, and their present values, by [cohort].

    `bought` are the points that the year's contributions would buy on the first year's terms.
    """

    bought: Array
    paid: Array
    new_liabilities: Array
    past_liabilities: Array
    closing_liabilities: Array


class Cohorts(NamedTuple):
    """The groups in which members are projected, each field by [cohort].

    Attributes:
        ages: The age on the first day, which is negative for the unborn.
        entry_shares: The cohort's share of the entrants of its age.
    """

    ages: Array
    births: Array
    retirement_ages: Array
    entry_shares: Array


@dataclass(frozen=True, kw_only=True)
class Membership:
    """A scheme's members on the first day, with the assumptions that project and value them.

    `points` are those held, and `buying` those that the actives buy in the first year.
    """

    lives: Lives
    interest: float
    cohorts: Cohorts
    points: Points
    buying: Array
    careers: Careers = field(default_factory=Careers)

    @cached_property
    def _by_age(self) -> Array:
        """The fields of `lives`, then the annuity factors, by [cohort, age, kind, sex].

        An age that the life table lacks has zeros.
        """
        factors = annuities.factors(self.lives, annuities.at_year_end(self.interest))
        kinds = np.broadcast_arrays(*self.lives, *(factor[..., :-1] for factor in factors))
        by_age: Array = np.nan_to_num(np.transpose(kinds, (2, 3, 0, 1)))
        return by_age

    def _at(self, elapsed: int) -> tuple[Lives, Array]:
        """Each cohort's probabilities and annuity factors after `elapsed` years.

        The factors are by [kind, sex, cohort], the kinds being those of `Points`.
        """
        ages = (self.cohorts.ages + elapsed).clip(0, AGES[-1]).astype(int)
        kinds = self._by_age[np.arange(len(ages)), ages].transpose(1, 2, 0)
        return Lives(*kinds[: len(self.lives)]), kinds[len(self.lives) :]

    def project(self, credits: Sequence[Figure] = ()) -> Iterator[PointsYear]:
        """Yield each year's points and liabilities, V actifs and V passé, without end.

        `credits` are each year's points credited for one `bought`, and 1 after them. An array may
        add axes in front. Points are credited on the year's last day, and the year of a death pays
        half a pension.
        """
        points, buying = self.points, self.buying
        lives, factors = self._at(0)
        for elapsed, credit in enumerate(chain(credits, repeat(1.0))):
            q, credited = lives.q, buying * credit
            past = _weighted(points, factors)
            widowed = (points.deferred + points.pensioner) * q * lives.bequeathed
            later = Points(
                deferred=points.deferred * (1 - q),
                pensioner=points.pensioner * (1 - q),
                spouse=points.spouse * (1 - lives.spouse_q) + widowed,
                survivor=points.survivor * (1 - q),
            )
            mid_year = ((start + end) / 2 for start, end in zip(points, later, strict=True))
            paid = _weighted(mid_year, (lives.member_paid, 1.0, lives.spouse_paid, 1.0))
            points = later._replace(deferred=later.deferred + credited)
            lives, factors = self._at(elapsed + 1)
            yield PointsYear(
                bought=buying.sum(0),
                paid=paid,
                new_liabilities=(credited * Factors(*factors).deferred).sum(-2),
                past_liabilities=past,
                closing_liabilities=_weighted(points, factors),
            )
            buying = self._buying_next_year(buying, q, elapsed)

    def _buying_next_year(self, buying: Array, q: Array, elapsed: int) -> Array:
        """The points that the remaining actives and the entrants buy in the following year."""
        careers, cohorts = self.careers, self.cohorts
        ages = cohorts.ages + elapsed + 1
        staying = (1 - q) * (1 - careers.exit_rate) * (ages < cohorts.retirement_ages)
        buying = buying * staying * (1 + careers.growth)
        if elapsed < len(careers.entrants):
            # Those who joined younger are among the year's entrants.
            entering = ages == careers.entry_age
            lacking = np.maximum(careers.entrants[elapsed] - buying[:, entering].sum(1), 0)
            buying = buying + lacking[:, None] * (entering * cohorts.entry_shares)
        return buying

    def _lifetimes(self, credits: Sequence[Figure] = ()) -> PointsYear:
        """The projection with no entrants until all have died, by [cohort, year]."""
        closed = replace(self, careers=self.careers._replace(entrants=()))
        years = list(islice(closed.project(credits), len(AGES)))
        return PointsYear(*np.transpose(years, (1, 2, 0)))

    def run_off(self) -> PointsYear:
        """The projection of the points held on the first day alone, by [cohort, year]."""
        return replace(self, buying=np.zeros_like(self.buying))._lifetimes()

    def standard_careers(self, by_sex: Array, credits: Array) -> PointsYear:
        """The projection of each cohort as if it had the entrants' career.

        It is by [cohort, year since entry], as `credits` are. `by_sex` are the points that a
        generation buys in its first year.
        """
        cohorts = self.cohorts
        return replace(
            self,
            cohorts=cohorts._replace(ages=np.full_like(cohorts.ages, self.careers.entry_age)),
            points=Points(*np.zeros_like(self.points)),
            buying=by_sex[:, None] * cohorts.entry_shares,
        )._lifetimes(list(credits.T))


def _weighted(points: Iterable[Array], weights: Iterable[Figure]) -> Array:
    """The sum over kinds and sexes of points times their weights, by [cohort]."""
    by_sex = total(each * weight for each, weight in zip(points, weights, strict=True))
    summed: Array = np.sum(by_sex, axis=-2)
    return summed
