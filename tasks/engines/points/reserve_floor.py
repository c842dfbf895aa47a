"""A floor under the reserves, and the highest indexation that holds it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tasks.engines.arrays import Array, Figure
from tasks.engines.points import weighing
from tasks.engines.points.course import SchemeYear
from tasks.engines.points.economy import Economy
from tasks.engines.points.steering import Position, debt_growth

MONTHS = 12
# Reserves that are steered onto the floor miss it by a rounding error.
_ROUNDING = 1e-9
# No indexation is sought beyond halving or doubling the real value each year.
_WIDEST = np.log(2)


class Floor(NamedTuple):
    """The least reserves at the end of each of `horizon` years.

    They are so many `months` of the year's pensions, and a `coverage` of the liabilities.
    """

    months: float
    coverage: float
    horizon: int

    def in_points(self, paid: Figure, liabilities: Figure) -> Figure:
        """The least reserves at a service value of 1."""
        least: Figure = np.maximum(self.months / MONTHS * paid, self.coverage * liabilities)
        return least

    def is_broken(
        self, reserves: Figure, value: Figure, paid: Figure, liabilities: Figure
    ) -> Array:
        """Whether the reserves are under the floor at a service value."""
        least = value * self.in_points(paid, liabilities)
        return np.asarray(reserves < least - _ROUNDING * (least + value * paid))


def reserve_months(reserves: Figure, pensions: Figure) -> Figure:
    """The reserves in months of a year's pensions."""
    return MONTHS * reserves / pensions


def coverage_ratio(reserves: Figure, liabilities: Figure, service_value: Figure) -> Figure:
    """The reserves over the past liabilities at a service value."""
    return reserves / (liabilities * service_value)


@dataclass(frozen=True, kw_only=True)
class HighestIndexation:
    """The rule that takes, each year, the highest indexation that holds a floor over its horizon.

    The board supposes that it keeps the same margin over prices throughout the horizon. It plans
    on the central `forecast`, `economy` and `returns`, from the reserves, wages and points in
    payment that it finds: it never sees a path's future.

    Attributes:
        highest_margins: The most that each year's indexation may exceed inflation by.
        lowest_growth: The least that the service value is multiplied by, even if the floor breaks.
    """

    floor: Floor
    forecast: Sequence[SchemeYear]
    economy: Economy
    returns: Sequence[float]
    highest_margins: Sequence[float]
    lowest_growth: float

    def __call__(self, position: Position) -> Figure:
        """The year's service value. In the first year it is today's."""
        if not position.elapsed or not np.all(position.valuation.points_in_payment):
            return position.last_value
        prices = 1 + position.inflation
        means, paid, kept = self._plan(position)
        growth = prices * _real_growth(means / (position.last_value * prices), paid, kept)
        growth = np.minimum(growth, prices + self.highest_margins[position.elapsed])
        value: Figure = position.last_value * np.maximum(growth, self.lowest_growth)
        return value

    def _plan(self, position: Position) -> tuple[Array, Array, Array]:
        """The present values of the means, the pensions and the floor, by [year ahead, path].

        The means are cumulated. The other two are for a service value of 1 that follows prices.
        """
        now, economy = position.elapsed, self.economy
        ahead = range(now, min(now + self.floor.horizon, len(self.forecast)))
        planned = self.forecast[now].valuation
        size = position.valuation.points_in_payment / (planned.points_in_payment or np.inf)
        wages = position.wages / economy.wages[now]
        owed = debt_growth(position.basis, position.inflation)
        means = position.reserves * np.where(position.reserves > 0, 1 + self.returns[now], owed)
        discount, rows = 1.0, []
        for n in ahead:
            year = self.forecast[n]
            discount /= 1 + self.returns[n] if n > now else 1
            means = means + discount * wages * weighing.net_contributions(
                year.valuation, year.basis
            )
            worth = discount * size * economy.prices[n] / economy.prices[now]
            paid = year.valuation.points_in_payment
            kept = self.floor.in_points(paid, year.closing_liabilities)
            rows.append(np.broadcast_arrays(np.atleast_1d(means), worth * paid, worth * kept))
        by_kind = np.stack(rows, axis=1)
        return by_kind[0], by_kind[1], by_kind[2]


def _real_growth(means: Array, paid: Array, kept: Array) -> Array:
    """The highest yearly factor g at which the means cover the cost in every year ahead, by [path].

    The cost up to year h is the sum of paid(k) g^k, plus kept(h) g^h. Its logarithm is convex in
    log g, so Newton's method on the tightest year comes down to the root after its first step.
    """
    times = np.arange(1.0, len(means) + 1)[:, None]
    allowed, force = np.log(np.maximum(means, 1e-300)), np.zeros(means.shape[1])
    for _ in range(50):
        powers = np.exp(times * force)
        pensions, floor = paid * powers, kept * powers
        cost = np.maximum(pensions.cumsum(axis=0) + floor, 1e-300)
        duration = np.maximum(((pensions * times).cumsum(axis=0) + floor * times) / cost, 1)
        step = ((allowed - np.log(cost)) / duration).min(axis=0)
        last, force = force, (force + step).clip(-_WIDEST, _WIDEST)
        # A path that has converged stays put, so that no path depends on the others.
        force = np.where(np.abs(force - last) < 1e-13, last, force)
        if (force == last).all():
            break
    growth: Array = np.exp(force)
    return growth
