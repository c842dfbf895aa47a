"""A plan's members, and the engine's times (part I).

A time is a year and the share of it gone, by actual days: 2 July 2023 is 2023 + 182 / 365.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tasks.engines.arrays import Array

Indices = NDArray[np.int64]
Dates = NDArray[np.datetime64]
# A member's three accounts: what the premiums earn, and the guarantee on each party's.
RESERVES, EMPLOYER, MEMBER = range(3)


def to_time(dates: Dates) -> Array:
    """Convert dates to times: the year plus the share of it that has gone."""
    year = dates.astype("datetime64[Y]")
    start, end = year.astype("datetime64[D]"), (year + 1).astype("datetime64[D]")
    time: Array = 1970 + year.astype(int) + (dates.astype("datetime64[D]") - start) / (end - start)
    return time


def to_date(times: Array) -> Dates:
    """Convert times, which are years with a fraction, back to dates."""
    year = (np.floor(times).astype(int) - 1970).astype("datetime64[Y]")
    start, end = year.astype("datetime64[D]"), (year + 1).astype("datetime64[D]")
    dates: Dates = start + np.rint(times % 1 * (end - start).astype(int)).astype("timedelta64[D]")
    return dates


class Members(NamedTuple):
    """The members of a plan, as one array by [member] for each attribute.

    At the time `stops` premiums end and the guarantee freezes; at `paid` it is settled.
    `guaranteed` is false for a death. Who stops before `vested` falls under the five-year rule.
    `admitted` is the end of any waiting period, and from `formula_from` the plan's formula sets
    the premiums.

    `salary` is the full-time one per unit of the salary index, and `part_time` the share worked.
    `row` is the place in the member file. Turnover applies to those who `may_leave`.
    """

    row: Indices
    joined: Array
    admitted: Array
    stops: Array
    paid: Array
    guaranteed: NDArray[np.bool]
    vested: Array
    formula_from: Array
    salary: Array
    part_time: Array
    may_leave: NDArray[np.bool]

    def take(self, which: Indices) -> "Members":
        """The members at the given positions."""
        return Members._make(column[which] for column in self)


def expand(counts: Indices) -> tuple[Indices, Indices]:
    """Number the items of consecutive groups: return each item's group, and its place in it.

    For counts 2 and 3, the groups are 0 0 1 1 1 and the places 0 1 0 1 2.
    """
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - np.repeat(np.cumsum(counts) - counts, counts)


def summed(row: Indices, column: Indices, amounts: Array, shape: tuple[int, int]) -> Array:
    """A matrix of the amounts, summed by the cell of each."""
    cells = np.bincount(row * shape[1] + column, amounts, shape[0] * shape[1])
    return cells.astype(float, copy=False).reshape(shape)
