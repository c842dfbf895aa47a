"""Find the paths on which no top-up can arise, so that their years need no valuing."""

from dataclasses import replace

import numpy as np

from tasks.engines.arrays import Array
from tasks.engines.guarantee.ledger import Book, Ledger, World
from tasks.engines.guarantee.members import MEMBER, RESERVES
from tasks.engines.guarantee.plan import Plan


def member_share(book: Book, world: World, start: int, earlier_top_ups: Array) -> float:
    """The highest ratio of a member's own guarantee to the reserves, today or in a new deposit."""
    later = book.deposits.amounts[:, book.deposits.time > start]
    guarantee, reserves = later[MEMBER], later[RESERVES]
    for state in Ledger(book, world.on(np.arange(1)), earlier_top_ups).new_years(start):
        guarantee = np.append(guarantee, state.member_guarantee)
        reserves = np.append(reserves, state.reserves)
    return float((guarantee / np.maximum(reserves, 1e-300)).max(initial=0))


def cushion(plan: Plan, world: World) -> Array:
    """The lowest ratio of a deposit's growth in the reserves to that in the guarantee, by [path].

    Where this is above `member_share`, the reserves cover the member's guarantee in every year.
    """
    reserves, guarantee, start = (
        world.accounts[RESERVES],
        world.accounts[MEMBER],
        plan.valuation_year,
    )
    own_rates = plan.premiums.recorded.rate[~np.isnan(plan.premiums.recorded.rate)]
    lowest_old = np.append(plan.past[RESERVES], own_rates).min(initial=np.inf)
    highest_old = np.append(plan.past[MEMBER], own_rates).max(initial=-np.inf)
    financing_fund = replace(reserves, horizontal=False)
    lowest = np.ones(reserves.rates.shape[1])
    for year in range(start + 1, world.years.stop):
        # Growth is log-linear within a year, so its two ends bound every date in it.
        paid = np.add.outer([0, 1 - 1e-9], np.arange(start, year)).ravel()
        until, no_rate = np.array([float(year)]), paid * np.nan
        held, owed = (growth.factors(paid, no_rate, until) for growth in (reserves, guarantee))
        # Today's balances, in the first row, may also grow at older rates.
        if reserves.horizontal:
            top_ups = financing_fund.factors(paid[:1], no_rate[:1], until)[0]
            held[0] = np.minimum(np.minimum(held[0], top_ups), np.exp(lowest_old * (year - start)))
        if guarantee.horizontal:
            owed[0] = np.maximum(owed[0], np.exp(highest_old * (year - start)))
        lowest = np.minimum(lowest, (held / np.maximum(owed, 1)).min(axis=0))
    return lowest
