"""The drivers of the AVS's expenditure other than old-age pensions.

A driver gives the course of its part over the years, and one year's accounts give its level. The
paper has none of them.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from tasks.engines.arrays import Array
from tasks.engines.avs.civil_status import AGE_GAPS, DIVORCED, MARRIED
from tasks.engines.avs.entitlements import Entitlements
from tasks.engines.avs.pensions import Households
from tasks.engines.avs.retirement import Cohort, reference_ages
from tasks.engines.population.balance import AGES, MEN, OPEN_AGE, WOMEN, Balance

# Assumed: the ages of orphans, of their parents, of fathers who draw a pension, and of the frail.
_CHILDREN, _PARENTS, _FATHERS, _FRAIL = slice(20), slice(35, 55), slice(71), slice(80, None)
_RETIRING = slice(55, 76)


class Spending(NamedTuple):
    """The parts of one year's other expenditure, in francs or as their drivers."""

    widows: float
    widows_abroad: float
    orphans: float
    children: float
    allowances: float
    costs: float


def time_in_payment(years_since: Array, limit: Array) -> Array:
    """The mean part of a calendar year in which a pension that lasts `limit` years is paid.

    It began `years_since` calendar years before, on any day alike.
    """

    def elapsed(time: Array) -> Array:
        """The mean time since the start, `time` years after 1 January of its year."""
        return np.asarray((np.maximum(time, 0) ** 2 - np.maximum(time - 1, 0) ** 2) / 2)

    def paid(time: Array) -> Array:
        return elapsed(time) - elapsed(time - limit)

    return paid(years_since + 1) - paid(years_since)


def widows(
    rights: Mapping[int, Entitlements],
    population: Mapping[int, Balance],
    cohorts: Mapping[tuple[int, int], Cohort],
    households: Households,
    first_age: int,
    limits: Mapping[int, float],
) -> dict[int, Array]:
    """The widows' pensions in payment in each year, by [limited or not, home or abroad].

    Each married or divorced man who dies leaves a widow (art. 24a LAVS).
    In Switzerland she draws until her reference age,
    when her own pension takes over (art. 24b LAVS). Abroad she has mostly none, so she draws for
    life, in proportion to his years of contribution. `limits` are the most years of payment, by
    year of the death.
    """
    years = np.array(list(rights))
    limit = np.array([limits.get(year, 2 * OPEN_AGE) for year in rights])
    gaps = households.spouse_ages[MEN, _RETIRING].sum(axis=0)
    wife_ages = np.zeros((len(AGES), len(AGES)))
    np.add.at(wife_ages, (AGES[:, None], (AGES[:, None] + AGE_GAPS).clip(0, OPEN_AGE)), gaps)
    career = np.maximum(AGES - first_age, 1).clip(max=65 - first_age)
    # By [year of the death, home or abroad, age].
    stock, found = np.zeros((len(years), 2, len(AGES))), {}
    for n, (year, right) in enumerate(rights.items()):
        married = households.marital_status(year)[MEN][:, [MARRIED, DIVORCED]].sum(axis=1)
        married *= first_age < AGES
        husbands = np.array([population[year].opening[MEN], right.years_abroad[MEN] / career])
        dying = husbands * married * (1 - right.survival[MEN])
        stock[n] = np.einsum("ra,aw->rw", dying, wife_ages)
        reference_age = reference_ages(cohorts, year)[WOMEN]
        drawing = np.array([(reference_age - AGES + 0.5).clip(0, 1), np.ones(len(AGES))])
        since = year - years
        paid = np.array([time_in_payment(since, limit), time_in_payment(since, since + 2)])
        found[year] = np.einsum("ly,yr->lr", paid, np.einsum("yra,ra->yr", stock, drawing))
        stock *= right.survival[WOMEN]
        stock[..., -2] += stock[..., -1]
        stock[..., 1:], stock[..., 0] = stock[..., :-1].copy(), 0
    return found


def drivers(
    *, widows: Array, balance: Balance, pensioners: Array, minimum_pension: float, wages: float
) -> Spending:
    """One year's drivers, each proportional to its part's francs.

    `widows` is by [home or abroad], and `pensioners` by [sex, age, ...]. Pensions and allowances
    are multiples of the minimum pension (art. 35ter to 37 and 43bis LAVS).
    """
    parents_dying = balance.deaths[:, _PARENTS].sum() / balance.opening[:, _PARENTS].sum()
    return Spending(
        widows=minimum_pension * float(widows[0]),
        widows_abroad=minimum_pension * float(widows[1]),
        orphans=minimum_pension * float(balance.closing[:, _CHILDREN].sum() * parents_dying),
        children=minimum_pension * float(pensioners[MEN, _FATHERS].sum()),
        allowances=minimum_pension * float(balance.closing[:, _FRAIL].sum()),
        costs=wages,
    )
