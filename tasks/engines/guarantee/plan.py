"""A Belgian plan as the engine sees it: members, premiums, rules and past rates."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from tasks.engines.arrays import Array
from tasks.engines.guarantee.growth import Growth, Rates, World
from tasks.engines.guarantee.members import Members
from tasks.engines.guarantee.premiums import Premiums


class FreeReserve(NamedTuple):
    """A collective reserve: its amount at the valuation, and its share of excess returns."""

    opening: float
    share: float


@dataclass(frozen=True, kw_only=True)
class Plan:
    """A plan's members, premiums and rules, with the rates of its past.

    `past` has the continuous rates from the first year to the valuation. `horizontal` is by
    account, and `fee` is the continuous rate of the fee on reserves. With `level_premiums`, a
    premium keeps its first tariff in later years, and only an increase gets the new one.
    """

    members: Members
    premiums: Premiums
    first_year: int
    past: Rates
    horizontal: tuple[bool, bool, bool]
    compounding: str
    fee: float
    level_premiums: bool
    pivot_index: Callable[[Array], Array]
    free_reserve: FreeReserve | None

    @property
    def valuation_year(self) -> int:
        """The year on whose 1 January the past ends."""
        return self.first_year + len(self.past.credited)

    def world(self, future: Rates) -> World:
        """Each account's growth over the plan's past and a future of continuous rates."""
        paths = future.credited.shape[1]
        rates = Rates._make(
            np.concatenate([past.repeat(paths, axis=1), later])
            for past, later in zip(self.past, future, strict=True)
        )
        reserves, *guarantees = (
            Growth(first_year=self.first_year, rates=own, horizontal=horizontal)
            for own, horizontal in zip(
                (rates.credited, rates.employer, rates.member), self.horizontal, strict=True
            )
        )
        reserves, assets = replace(reserves, fee=self.fee), None
        if not (none := np.isnan(rates.total_return)).all():
            reserves = replace(reserves, total_return=np.where(none, -np.inf, rates.total_return))
        if self.free_reserve and self.free_reserve.share:
            assets, credited, past = reserves, reserves.yearly.copy(), len(self.past.credited)
            credited[past:] = _after_share(
                credited[past:], future.employer, self.free_reserve.share
            )
            reserves = Growth(first_year=self.first_year, rates=credited)
        return World(
            accounts=(reserves, *guarantees),
            assets=assets,
            pivot_index=self.pivot_index,
            valuation_year=self.valuation_year,
        )


def _after_share(returns: Array, legal_rates: Array, share: float) -> Array:
    """The continuous rates that members are credited once a free reserve has taken its part.

    It takes `share` of what a year's growth has over the legal rate's.
    """
    growth = np.exp(returns)
    credited: Array = np.log(growth - share * np.maximum(growth - np.exp(legal_rates), 0))
    return credited
