"""The value of a pension of 1 a year, with its survivor's pension, by [sex, generation, age].

Lives are independent, and a spouse is of the other sex. Ages are the member's throughout.
"""

from typing import NamedTuple

import numpy as np

from tasks.engines.arrays import Array
from tasks.engines.life_table import AGES, LifeTable


class Reversion(NamedTuple):
    rate: float = 0.0
    married_share: float = 0.0
    age_gap: int = 0
    from_age: int = 0


class Timing(NamedTuple):
    """What a year's pension is worth on its first day, for those alive at its start and end."""

    discount: float
    start: float
    end: float


def monthly_in_advance(interest: float) -> Timing:
    """Woolhouse's two terms: the yearly annuity-due less 11/24."""
    return Timing(1 / (1 + interest), 13 / 24, 11 / 24 / (1 + interest))


def at_year_end(interest: float) -> Timing:
    """Settled on the last day, with half a year's pension for the year of a death."""
    return Timing(1 / (1 + interest), 0.5 / (1 + interest), 0.5 / (1 + interest))


class Lives(NamedTuple):
    """`bequeathed` is the survivor's pension that a death in the year leaves at its end.

    The `paid` arrays are 1 in the years of age in which that kind of pension is due.
    """

    q: Array
    spouse_q: Array
    bequeathed: Array
    member_paid: Array
    spouse_paid: Array


def lives(table: LifeTable, births: Array, retirement_age: int, reversion: Reversion) -> Lives:
    """`married_share` holds up to retirement. After it, spouses die and nobody remarries."""
    gaps = np.array([reversion.age_gap, -reversion.age_gap])
    spouse_age = (AGES - gaps[:, None]).clip(0, AGES[-1])
    spouse_q = np.array(
        [
            _held_back(table.cohorts(births + gap)[1 - sex])[:, spouse_age[sex]]
            for sex, gap in enumerate(gaps)
        ]
    )
    spouse_q[..., -1] = 1
    retired = retirement_age <= AGES
    married = reversion.married_share * np.cumprod(1 - spouse_q * retired, axis=-1)
    return Lives(
        table.cohorts(births),
        spouse_q,
        reversion.rate * married,
        retired.astype(float),
        (spouse_age >= reversion.from_age)[:, None, :] * 1.0,
    )


def _held_back(q: Array) -> Array:
    """A spouse may be younger than the table's first age, whose rate then stands in."""
    first = np.take_along_axis(q, np.isnan(q).argmin(axis=-1)[..., None], axis=-1)
    return np.where(np.isnan(q), first, q)


class Factors(NamedTuple):
    """One more age than the table, at which all are 0."""

    deferred: Array
    pensioner: Array
    spouse: Array
    survivor: Array


def factors(lives: Lives, timing: Timing) -> Factors:
    """`spouse` is a widowed spouse's pension, and `survivor` one in payment, at its own age."""

    def single_life(q: Array, paid: Array | float, on_death: Array | float = 0.0) -> Array:
        yearly = paid * (timing.start + timing.end * (1 - q)) + q * on_death
        value = np.zeros((*q.shape[:-1], len(AGES) + 1))
        for age in AGES[::-1]:
            later = timing.discount * (1 - q[..., age]) * value[..., age + 1]
            value[..., age] = yearly[..., age] + later
        return value

    spouse = single_life(lives.spouse_q, lives.spouse_paid)
    left = lives.bequeathed * (timing.end * lives.spouse_paid + timing.discount * spouse[..., 1:])
    return Factors(
        single_life(lives.q, lives.member_paid, left),
        single_life(lives.q, 1.0, left),
        spouse,
        single_life(lives.q, 1.0),
    )


def at_retirement(
    table: LifeTable, births: Array, age: int, interest: float, reversion: Reversion
) -> Array:
    """The inverse of the actuarial conversion rate, by [sex, generation]."""
    retiring = lives(table, births, age, reversion)
    return factors(retiring, monthly_in_advance(interest)).pensioner[..., age]
