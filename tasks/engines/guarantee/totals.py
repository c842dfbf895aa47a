"""A plan's sums over its members, by [year, path], and the funding test with its free reserve."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from tasks.engines.arrays import Array
from tasks.engines.guarantee.growth import World
from tasks.engines.guarantee.members import RESERVES
from tasks.engines.guarantee.plan import FreeReserve
from tasks.engines.monte_carlo import keep_freed_memory

_MOST_THREADS = 8


@contextmanager
def workers(threads: int) -> Iterator[ThreadPoolExecutor]:
    """A pool of threads for chunks of members.

    Each thread takes whole chunks, so no sum depends on the number of threads.
    """
    keep_freed_memory()
    with ThreadPoolExecutor(min(threads, _MOST_THREADS)) as pool:
        yield pool


class Totals(NamedTuple):
    """A plan's balances and payments summed over its members.

    Balances are of those in the plan on 1 January. The closing ones are before that day's
    premiums, so they close the year before; they may run a year longer. `premiums` are the
    employer's gross ones so far. `top_ups` and `settlements` are before any free reserve, and
    `surplus` is what that takes in the year, at its worth on 1 January.
    """

    reserves: Array
    employer_guarantee: Array
    member_guarantee: Array
    deficit: Array
    closing_reserves: Array
    closing_guarantee: Array
    closing_deficit: Array
    premiums: Array
    top_ups: Array
    settlements: Array
    surplus: Array

    def plus(self, other: "Totals") -> "Totals":
        """The totals of two groups of members together."""
        return Totals._make(ours + theirs for ours, theirs in zip(self, other, strict=True))


class Payments(NamedTuple):
    """What the employer pays after any free reserve, and that reserve on 1 January before it."""

    top_ups: Array
    settlements: Array
    free_reserve: Array


def payments(
    top_ups: Array, settlements: Array, surplus: Array, world: World, reserve: FreeReserve | None
) -> Payments:
    """Set a free reserve against the top-ups and settlements of the world's last years.

    This is the FSMA's funding test: the employer pays only what the accounts lack of the members'
    own guarantee beyond the financing fund or free assets. What is left on 1 January meets that
    year's settlements. The reserve earns the fund's return, from the valuation on.
    """
    level = np.full_like(top_ups, np.nan)
    if reserve is None:
        return Payments(top_ups, settlements, level)
    top_ups, settlements = top_ups.copy(), settlements.copy()
    returns = (world.assets or world.accounts[RESERVES]).yearly
    held: Array = np.full(top_ups.shape[1], reserve.opening)
    for n in range(world.valuation_year - world.years.stop, 0):
        level[n] = np.maximum(held, 0)
        for due in (top_ups[n], settlements[n]):
            used = np.minimum(np.maximum(held, 0), due)
            due -= used
            held = held - used
        held = (held + surplus[n]) * np.exp(returns[n])
    return Payments(top_ups, settlements, level)
