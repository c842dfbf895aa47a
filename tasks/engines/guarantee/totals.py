"""A plan's sums over its members, by [year, path], and its free reserve."""

from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from tasks.engines.arrays import Array
from tasks.engines.guarantee.accounts import Growth, by_value
from tasks.engines.guarantee.ledger import Book, Ledger, NewYear
from tasks.engines.guarantee.members import Indices
from tasks.engines.monte_carlo import keep_freed_memory

_MOST_THREADS = 8


@contextmanager
def workers(threads: int) -> Iterator[ThreadPoolExecutor]:
    """A pool of threads for chunks of members, with BLAS held to one thread.

    Each thread takes whole chunks, so no sum depends on the number of threads.
    """
    keep_freed_memory()
    with threadpool_limits(1), ThreadPoolExecutor(min(threads, _MOST_THREADS)) as pool:
        yield pool


@dataclass
class Totals:
    """A plan's balances and payments summed over its members, each by [year, path].

    `premiums` are the employer's gross ones so far, for those in the plan on 1 January. `surplus`
    is what the free reserve takes in the year, in units of the fund.
    """

    reserves: Array
    employer_guarantee: Array
    member_guarantee: Array
    deficit: Array
    premiums: Array
    top_ups: Array
    settlements: Array
    surplus: Array

    @classmethod
    def zeros(cls, years: int, paths: int) -> "Totals":
        """Totals that are zero in every year and on every path."""
        return cls(*np.zeros((len(fields(cls)), years, paths)))

    def add(self, other: "Totals", paths: Indices | slice = slice(None)) -> None:
        """Add other totals to these, in place, on the given paths."""
        for field in fields(self):
            ours, theirs = getattr(self, field.name), getattr(other, field.name)
            for year in np.flatnonzero(theirs.any(axis=1)):
                ours[year, paths] += theirs[year]


def add_up(
    book: Book,
    ledger: Ledger,
    new_years: Iterable[NewYear],
    years: range,
    weights: Array,
    paths: int,
) -> tuple[Totals, Array]:
    """Sum a book's members: return the totals of `years`, and each weighted settlement.

    `weights` are the probabilities of being in the plan, by [member, year].
    """
    totals = Totals.zeros(len(years), paths)
    for state in new_years:
        if state.year not in years:
            continue
        n, weight = state.year - years[0], weights[state.rows, state.year - years[0]]
        for name in ("reserves", "employer_guarantee", "member_guarantee", "deficit"):
            getattr(totals, name)[n] = weight @ getattr(state, name)
        totals.premiums[n] = weight @ book.employer_premiums(state.year)[state.rows]
        totals.top_ups[n] = weight @ state.top_up
        if state.surplus is not None:
            totals.surplus[n] -= weight @ state.surplus
            totals.surplus[n - 1] += weights[state.rows, n - 1] @ state.surplus if n else 0
    settled, surplus = ledger.settlement()
    paid_in = book.members.paid.astype(int) - years[0]
    weight = weights[np.arange(len(paid_in)), paid_in.clip(0, len(years) - 1)]
    if (weight != 1).any():
        settled *= weight[:, None]
    for year, rows in by_value(paid_in.astype(float)):
        if 0 <= (n := int(year)) < len(years):
            totals.settlements[n] = settled[rows].sum(axis=0)
            if surplus is not None:
                totals.surplus[n] += weight[rows] @ surplus[rows]
    return totals, settled


def credited_rates(returns: Array, legal_rates: Array, share: float) -> Array:
    """The continuous rates that members are credited once a free reserve has taken its part.

    It takes `share` of what a year's growth has over the legal rate's.
    """
    growth = np.exp(returns)
    credited: Array = np.log(growth - share * np.maximum(growth - np.exp(legal_rates), 0))
    return credited


class FreeReserve(NamedTuple):
    """The free reserve's `level` on 1 January, and the amount `used` for that year's
    settlements.
    """

    level: Array
    used: Array


def free_reserve(
    totals: Totals, years: range, assets: Growth, start: int, opening: float
) -> FreeReserve:
    """Project the free reserve from its `opening` amount in the year `start`.

    It earns the fund's return. A year's settlements draw on it as it stood on 1 January.
    """
    level, used = np.zeros((2, *totals.settlements.shape))
    unit = np.exp(assets.accrued(np.array(years, float)))
    units = opening / unit[start - years[0]]
    for n in range(start - years[0], len(years)):
        level[n] = np.maximum(units, 0) * unit[n]
        used[n] = np.minimum(level[n], totals.settlements[n])
        units = units - used[n] / unit[n] + totals.surplus[n]
    return FreeReserve(level, used)
