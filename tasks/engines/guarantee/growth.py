"""How money grows in each account. Rates are continuous, and by [year, path]."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from tasks.engines.arrays import Array
from tasks.engines.guarantee.members import RESERVES, Indices


def continuous(rates: Array, compounding: str) -> Array:
    """Convert rates that compound as stated into continuously compounded ones."""
    return rates if compounding == "continuous" else np.log1p(rates)


@dataclass(frozen=True, kw_only=True)
class Growth:
    """The growth of one account: the rate of each year's new money, and how long it keeps it.

    If `horizontal`, a deposit keeps the rate of its year; otherwise each year's rate applies to the
    whole balance (§ 4). With profit sharing, no money earns less than the year's `total_return`.
    The `fee` on reserves is then taken off.
    """

    first_year: int
    rates: Array
    horizontal: bool = False
    total_return: Array | None = None
    fee: float = 0.0

    @cached_property
    def lowest(self) -> Array:
        """The net rate that all money earns at least. In a vertical account all earns just that."""
        if not self.horizontal:
            return self.yearly
        shared = self.total_return
        return np.full_like(self.rates, -np.inf) if shared is None else shared - self.fee

    @cached_property
    def yearly(self) -> Array:
        """The net rate of each year's new money. Top-ups earn it too, year after year."""
        shared = self.total_return
        return (self.rates if shared is None else np.maximum(self.rates, shared)) - self.fee

    def accrued(self, times: Array) -> Array:
        """The logarithm of growth at the `yearly` rates since the first year, by [time, path]."""
        year: Indices = np.minimum(times.astype(int) - self.first_year, len(self.rates) - 1)
        before = np.cumsum(self.yearly, axis=0) - self.yearly
        accrued: Array = (
            before[year] + (times - self.first_year - year)[:, None] * self.yearly[year]
        )
        return accrued

    def factors(self, paid: Array, own_rate: Array, until: Array) -> Array:
        """The growth factor of each deposit in a guarantee from `paid` to `until`, on one path.

        Equation 23 is the horizontal factor, and equation 26 the vertical one. An `own_rate` that
        is not NaN replaces the horizontal rate.
        """
        if not self.horizontal:
            return np.exp(self.accrued(until) - self.accrued(paid))[:, 0]
        of_year = self.rates[paid.astype(int) - self.first_year, 0]
        return np.exp((until - paid) * np.where(np.isnan(own_rate), of_year, own_rate))


class Rates(NamedTuple):
    """The rates of some years as they are stated, each by [year, path].

    `credited` is the fund's return or the insurer's tariff, and `total_return` is NaN in a year
    with no profit sharing. `employer` and `member` are the legal rates on their contributions.
    """

    credited: Array
    total_return: Array
    employer: Array
    member: Array


@dataclass(frozen=True, kw_only=True)
class World:
    """The economic conditions of a valuation: each account's growth, and the pivot index.

    `assets` is the fund's own growth, given only where a free reserve takes a part of it. Up to
    the `valuation_year` all paths have the same rates.
    """

    accounts: tuple[Growth, ...]
    assets: Growth | None
    pivot_index: Callable[[Array], Array]
    valuation_year: int

    @property
    def years(self) -> range:
        """The years for which there are rates."""
        reserves = self.accounts[RESERVES]
        return range(reserves.first_year, reserves.first_year + len(reserves.rates))

    def at_tariffs(self) -> Self:
        """These conditions with no profit sharing from the valuation on."""
        reserves, *guarantees = self.accounts
        if reserves.total_return is None:
            return self
        is_past = np.array(self.years)[:, None] < self.valuation_year
        shared = np.where(is_past, reserves.total_return, -np.inf)
        return replace(self, accounts=(replace(reserves, total_return=shared), *guarantees))
