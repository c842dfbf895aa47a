"""The value of a pension of 1 a year, with its survivor's pension, by [sex, generation, age].

Lives are independent, and a spouse is of the other sex. Ages are the member's throughout.
"""

from typing import NamedTuple

import numpy as np

from tasks.engines.arrays import Array
from tasks.engines.life_table import AGES, LifeTable


class Reversion(NamedTuple):
    """The terms of a survivor's pension, as in a scenario's `survivor_pension`. By default none."""

    rate: float = 0.0
    married_share: float = 0.0
    age_gap: int = 0
    from_age: int = 0


class Timing(NamedTuple):
    """When in the year a pension is paid, as weights that value it on the year's first day.

    A year's pension is worth `start` for each life alive on its first day, plus `end` for each
    alive on its last. `discount` is one year's discount factor.
    """

    discount: float
    start: float
    end: float


def at_year_end(interest: float) -> Timing:
    """The timing of a pension paid on 31 December, with half of it for the year of a death."""
    return Timing(discount=1 / (1 + interest), start=0.5 / (1 + interest), end=0.5 / (1 + interest))


class Lives(NamedTuple):
    """The death probabilities of members and spouses, and the ages at which each is paid.

    Attributes:
        q: The member's probability of dying within the year.
        spouse_q: The same for the member's spouse.
        bequeathed: The survivor's pension that a death in the year leaves at its end.
        member_paid: 1 in the years of age in which the member's pension is due, else 0.
        spouse_paid: The same for the survivor's pension.
    """

    q: Array
    spouse_q: Array
    bequeathed: Array
    member_paid: Array
    spouse_paid: Array


def lives(
    table: LifeTable, births: Array, retirement_age: int | Array, reversion: Reversion
) -> Lives:
    """The probabilities and ages of payment of the generations `births` and their spouses.

    `married_share` holds up to retirement. After it, spouses die and nobody remarries. An array
    of retirement ages is by [generation, 1].
    """
    gaps = np.array([reversion.age_gap, -reversion.age_gap])
    spouse_age = (AGES - gaps[:, None]).clip(0, AGES[-1])
    spouse_q = np.array(
        [
            _extended_to_birth(table.cohorts(births + gap)[1 - sex])[:, spouse_age[sex]]
            for sex, gap in enumerate(gaps)
        ]
    )
    spouse_q[..., -1] = 1
    retired = retirement_age <= AGES
    married = reversion.married_share * np.cumprod(1 - spouse_q * retired, axis=-1)
    return Lives(
        q=table.cohorts(births),
        spouse_q=spouse_q,
        bequeathed=reversion.rate * married,
        member_paid=retired.astype(float),
        spouse_paid=(spouse_age >= reversion.from_age)[:, None, :] * 1.0,
    )


def _extended_to_birth(q: Array) -> Array:
    """The rates q, with those of the table's first age standing in for all younger ages.

    A spouse may be younger than that age.
    """
    first = np.take_along_axis(q, np.isnan(q).argmin(axis=-1)[..., None], axis=-1)
    return np.where(np.isnan(q), first, q)


class Factors(NamedTuple):
    """The present values of a pension of 1 a year, by the kind of its holder.

    Each has one more age than the life table, at which it is 0.

    Attributes:
        deferred: A member's pension from the retirement age, with its survivor's pension.
        pensioner: A member's pension in payment, with its survivor's pension.
        spouse: A widowed spouse's pension, by the age that the member would have.
        survivor: A survivor's pension in payment, by the survivor's own age.
    """

    deferred: Array
    pensioner: Array
    spouse: Array
    survivor: Array


def factors(lives: Lives, timing: Timing) -> Factors:
    """The annuity factors at every age, by backward recursion from the last.

    A factor is the year's payment, plus what a death leaves, plus v × (1 - q) times the next age's
    factor.
    """

    def single_life(q: Array, paid: Array | float, on_death: Array | float = 0.0) -> Array:
        """The factors of one life that is `paid` while alive, and leaves `on_death`."""
        yearly = paid * (timing.start + timing.end * (1 - q)) + q * on_death
        value = np.zeros((*q.shape[:-1], len(AGES) + 1))
        for age in AGES[::-1]:
            later = timing.discount * (1 - q[..., age]) * value[..., age + 1]
            value[..., age] = yearly[..., age] + later
        return value

    spouse = single_life(lives.spouse_q, lives.spouse_paid)
    left = lives.bequeathed * (timing.end * lives.spouse_paid + timing.discount * spouse[..., 1:])
    return Factors(
        deferred=single_life(lives.q, lives.member_paid, left),
        pensioner=single_life(lives.q, 1.0, left),
        spouse=spouse,
        survivor=single_life(lives.q, 1.0),
    )
