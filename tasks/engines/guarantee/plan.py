"""A Belgian plan as the engine sees it: members, premiums, rules and past rates."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tasks.engines.arrays import Array
from tasks.engines.guarantee.accounts import Growth
from tasks.engines.guarantee.ledger import World
from tasks.engines.guarantee.members import Members, Premiums
from tasks.engines.guarantee.totals import credited_rates


def continuous(rates: Array, compounding: str) -> Array:
    """Convert rates that compound as stated into continuously compounded ones."""
    return rates if compounding == "continuous" else np.log1p(rates)


@dataclass(frozen=True, kw_only=True)
class Plan:
    """A plan's members, premiums and rules, with the rates of its past.

    `past` has the continuous rates by [account, year] from the first year to the valuation.
    `horizontal` is by account. `free_reserve_share` is None if there is no free reserve.
    """

    members: Members
    premiums: Premiums
    first_year: int
    past: Array
    horizontal: tuple[bool, bool, bool]
    compounding: str
    pivot_index: Callable[[Array], Array]
    free_reserve_share: float | None
    opening_free_reserve: float

    @property
    def valuation_year(self) -> int:
        """The year on whose 1 January the past ends."""
        return self.first_year + int(self.past.shape[1])

    def world(
        self, returns: Array, employer: Array, member: Array, *, deterministic: bool
    ) -> World:
        """Each account's growth over the plan's past and the given future.

        The future is the continuous rates of the assets and of the two guarantees, by [year, path].
        """
        known_until = self.valuation_year + (len(returns) if deterministic else 0)

        def growth(account: int, future: Array) -> Growth:
            """One account's growth: its past rates, followed by the `future` ones."""
            past = np.repeat(self.past[account, :, None], future.shape[1], axis=1)
            rates = np.concatenate([past, future])
            return Growth(self.first_year, rates, self.horizontal[account], known_until)

        share = self.free_reserve_share
        credited = returns if share is None else credited_rates(returns, employer, share)
        accounts = tuple(map(growth, range(3), (credited, employer, member)))
        return World(accounts, None if share is None else growth(0, returns), self.pivot_index)
