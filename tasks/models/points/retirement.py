"""When each generation retires, and with which reduction or increase."""

from typing import NamedTuple

import numpy as np

from schemas.notes import Kind, Note, note
from schemas.scenarios.fields import ALWAYS, in_force
from schemas.scenarios.points import PointsScenario
from tasks.engines.arrays import Array
from tasks.engines.life_table import AGES
from tasks.models.points.groups import Whole


class Terms(NamedTuple):
    """The age at which each cohort retires, and the factor on its pension, by [cohort]."""

    ages: Array
    factors: Array

    @property
    def paid(self) -> Array:
        """The pension due for one point, by [cohort, age]."""
        return np.asarray(self.factors[:, None] * (self.ages[:, None] <= AGES))


class Retiring(NamedTuple):
    """The cohorts into which groups of members split by their age of retirement.

    Attributes:
        group: The group of each cohort, of whose points it has a share in `shares`.
        stated: The terms for those who have not retired yet.
        lived: The terms of a whole career. No reform changes them for those who had reached the
            past retirement age, or has anybody retire before today.
    """

    group: Whole
    shares: Array
    stated: Terms
    lived: Terms
    notes: list[Note]


def cohorts(scenario: PointsScenario, *, ages: Whole, births: Whole) -> Retiring:
    """The cohorts of the groups that have these ages today and these years of birth."""
    scheme, past = scenario.scheme, scenario.projection and scenario.projection.past
    schedule = scheme.retirement_age or {}
    legal = _by_birth(schedule, births)
    before = _by_birth(past.retirement_age, births) if past and past.retirement_age else legal
    spread = sorted((s.years, s.share, s.factor) for s in scheme.retirement_spread or [] if s.share)
    offsets, shares, factors = np.array(spread or [(0, 1, 1)], float).T
    retiring = legal[:, None] + offsets
    # Whoever is still to retire has passed the earlier ages. Past them all, the last one holds.
    is_open = (retiring >= ages[:, None]) | (offsets == offsets[-1])
    weights = shares * is_open / (shares * is_open).sum(axis=1, keepdims=True)
    group, option = np.nonzero(is_open)
    stated = Terms(ages=retiring[group, option], factors=factors[option])
    has_retired = (ages > before)[group]
    lived = Terms(
        ages=np.where(has_retired, before[group], np.maximum(stated.ages, ages[group])),
        factors=np.where(has_retired, 1.0, stated.factors),
    )
    notes = []
    if ALWAYS not in schedule and births.min() < (first := min(schedule)):
        notes.append(
            note(
                Kind.ASSUMPTION,
                "retirement_age_of_earlier_births",
                "scheme.retirement_age",
                "scheme.retirement_age goes by year of birth. Its first age, {age}, also holds for "
                "those born before {year}.",
                age=schedule[first],
                year=first,
            )
        )
    return Retiring(group, weights[group, option], stated, lived, notes)


def _by_birth(schedule: dict[int, int], births: Whole) -> Array:
    """The retirement age of each year of birth. The first entry holds for earlier ones too."""
    first = min(schedule)
    return np.array([in_force(schedule, max(year, first)) for year in births.tolist()], float)
