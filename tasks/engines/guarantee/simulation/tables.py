"""The simulated paths and the sums over members, as tables of rows that the kernel can read.

Each table is a block of rows for each field of a record below, with a row for each year from the
valuation and one more.
"""

from typing import NamedTuple

import numpy as np

from tasks.engines.arrays import Array
from tasks.engines.guarantee.growth import Growth, World
from tasks.engines.guarantee.members import EMPLOYER, RESERVES


class Earned(NamedTuple):
    """What one account earns: continuous rates, each with its exponential.

    `yearly` is the rate of a vertical account and of top-ups. `own` is the rate that a year's
    deposits keep in a horizontal one, where no money earns less than `lowest`.
    """

    yearly: Array
    yearly_growth: Array
    own: Array
    own_growth: Array
    lowest: Array
    lowest_growth: Array


class Paths(NamedTuple):
    """The market on each path.

    `cash` and `assets` are continuous returns, and `discount` is the discount factor of 1 January.
    The first row of `counts` is 1 on the paths that count in a member's mean, and else 0.
    `credited` and `legal` are the vertical growth since the valuation, and `worst` is the highest
    ratio of the second to the first so far.
    """

    cash: Array
    discount: Array
    assets: Array
    counts: Array
    credited: Array
    legal: Array
    worst: Array


class Sums(NamedTuple):
    """The kernel's sums over members. Most are those of `Totals`.

    `discounted` are the settlements, discounted to the valuation. The closing balances are the
    opening ones less that day's premiums, so they need no sums: but on a day that is `special`
    the guarantee's rise depends on the path, and is summed as `special_rise`.

    Members who have left by turnover pay no premium, so their balances count in both the opening
    and the closing ones: they are summed apart, as `left_`.
    """

    top_ups: Array
    settlements: Array
    discounted: Array
    surplus: Array
    reserves: Array
    employer: Array
    member: Array
    deficit: Array
    special_rise: Array
    closing_deficit: Array
    left_reserves: Array
    left_employer: Array
    left_member: Array
    left_deficit: Array


def market_table(world: World, cash: Array, counted: int) -> Array:
    """The rows of `Earned` for the reserves and for the guarantee, then those of `Paths`.

    The first `counted` paths count. From the valuation on, both guarantees earn the same rates.
    """

    def future(rates: Array) -> Array:
        """The rates from the valuation on, and a row of zeros."""
        return np.pad(rates[world.valuation_year - world.years[0] :], ((0, 1), (0, 0)))

    def earned(growth: Growth) -> list[Array]:
        """The fields of `Earned` for one account."""
        rates = map(future, (growth.yearly, growth.rates, growth.lowest))
        return [rows for rate in rates for rows in (rate, np.exp(rate))]

    cash = np.pad(cash, ((0, 1), (0, 0)))
    credited, legal = (
        np.exp(rates.cumsum(axis=0) - rates)
        for rates in (future(world.accounts[n].yearly) for n in (RESERVES, EMPLOYER))
    )
    paths = Paths(
        cash=cash,
        discount=np.exp(cash - cash.cumsum(axis=0)),
        assets=future((world.assets or world.accounts[RESERVES]).yearly),
        counts=np.broadcast_to(np.arange(cash.shape[1]) < counted, cash.shape).astype(float),
        credited=credited,
        legal=legal,
        worst=np.maximum.accumulate(legal / credited, axis=0),
    )
    return np.vstack([*earned(world.accounts[RESERVES]), *earned(world.accounts[EMPLOYER]), *paths])
