"""A plan's members and what is paid in for them (part I).

A time is a year and the share of it gone, by actual days: 2 July 2023 is 2023 + 182 / 365.
"""

from dataclasses import dataclass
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
    From `formula_from` the plan's formula sets the premiums.

    `salary` is per unit of the salary index. `row` is the place in the member file, and `weight`
    the probability of this course of events. Turnover applies to those who `may_leave`.
    """

    row: Indices
    joined: Array
    stops: Array
    paid: Array
    guaranteed: NDArray[np.bool]
    vested: Array
    formula_from: Array
    salary: Array
    may_leave: NDArray[np.bool]
    weight: Array

    def take(self, which: Indices) -> "Members":
        """The members at the given positions."""
        return Members._make(column[which] for column in self)


class Deposits(NamedTuple):
    """Contributions and opening balances paid into members' accounts, as arrays by [deposit].

    `amounts` are by [account, deposit], and `gross` by [payer, deposit]. An opening balance has no
    gross amount, and may have a `rate` of its own; else that is NaN.
    """

    member: Indices
    time: Array
    gross: Array
    amounts: Array
    rate: Array

    def take(self, which: Indices) -> "Deposits":
        """The deposits at the given positions."""
        return Deposits._make(column[..., which] for column in self)


class Charges(NamedTuple):
    """A plan's fees, and the most of them that the law lets the employer's guarantee deduct.

    Both are shares of a gross contribution.
    """

    fees: float
    deductible_fees: float

    def deposits(self, member: Indices, time: Array, gross: Array, risk: Array) -> Deposits:
        """Split gross contributions into what the reserves and the two guarantees receive.

        Risk premiums are not guaranteed. Fees are, but for the deductible part on the employer's
        contributions (§ 1 and § 2).
        """
        saved = gross - risk
        # Fees take at most what the risk premium leaves.
        reserves = np.maximum(saved - self.fees * gross, 0).sum(axis=0)
        employer = np.maximum(saved[0] - min(self.fees, self.deductible_fees) * gross[0], 0)
        return Deposits(
            member=member,
            time=time,
            gross=gross,
            amounts=np.array([reserves, employer, saved[1]]),
            rate=time * np.nan,
        )


def expand(counts: Indices) -> tuple[Indices, Indices]:
    """Number the items of consecutive groups: return each item's group, and its place in it.

    For counts 2 and 3, the groups are 0 0 1 1 1 and the places 0 1 0 1 2.
    """
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - np.repeat(np.cumsum(counts) - counts, counts)


@dataclass(frozen=True)
class Premiums:
    """The source of a plan's deposits: its contribution formula, and the recorded payments.

    `due` are the times of its periods and the end of the last. `salary_index` and `ceiling` are by
    [year] from that of the first. `rates` are by [up to or above the ceiling, payer]. `recorded` is
    in the order of the member file.
    """

    due: Array
    per_year: int
    salary_index: Array
    ceiling: Array
    rates: Array
    risk_premium: float
    charges: Charges
    recorded: Deposits

    def deposits(self, members: Members) -> Deposits:
        """All deposits of these members: those by the formula, then the recorded ones."""
        parts = zip(self._formula(members), self._recorded(members), strict=True)
        return Deposits._make(np.concatenate(part, axis=-1) for part in parts)

    def _formula(self, members: Members) -> Deposits:
        """The deposits that the plan's formula gives for these members.

        Each period's premium is due at its start. Who joins within it pays for the rest.
        """
        first = np.maximum(np.searchsorted(self.due, members.joined, "right") - 1, 0)
        last = np.minimum(np.searchsorted(self.due, members.stops), len(self.due) - 1)
        member, step = expand(np.maximum(last - first, 0))
        period = first[member] + step
        time = np.maximum(self.due[period], members.joined[member])
        due = np.flatnonzero(
            (members.formula_from[member] <= time) & (time < members.stops[member])
        )
        member, period, time = member[due], period[due], time[due]
        share = (self.due[period + 1] - time) / np.diff(self.due)[period] / self.per_year
        year = period // self.per_year
        salary = members.salary[member] * self.salary_index[year]
        below = np.minimum(salary, self.ceiling[year])
        gross = share * (self.rates[0, :, None] * below + self.rates[1, :, None] * (salary - below))
        return self.charges.deposits(member, time, gross, self.risk_premium * gross)

    def _recorded(self, members: Members) -> Deposits:
        """These members' opening balances, and their recorded contributions up to leaving."""
        first, end = (
            np.searchsorted(self.recorded.member, members.row, s) for s in ("left", "right")
        )
        member, step = expand(end - first)
        found = self.recorded.take(first[member] + step)._replace(member=member)
        is_balance = ~found.gross.any(axis=0)
        counts = (is_balance | (found.time < members.stops[member])) & (found.time < self.due[-1])
        return found.take(np.flatnonzero(counts))


def with_turnover(members: Members, first_year: int, rate: float, transfer_share: float) -> Members:
    """Replace each member by a copy for each way of leaving, weighted by its probability.

    A member stays, or on a 1 January from `first_year` transfers out or becomes dormant.
    """
    first = np.maximum(np.floor(members.joined) + 1, first_year)
    chances = np.maximum(np.ceil(members.stops) - first, 0).astype(int) * members.may_leave
    member, step = expand(chances)
    leaves, weight = first[member] + step, rate * (1 - rate) ** step
    leavers = members.take(member)._replace(stops=leaves)
    ways = (
        members._replace(weight=(1 - rate) ** chances),
        leavers._replace(weight=weight * transfer_share, paid=leaves),
        leavers._replace(weight=weight * (1 - transfer_share)),
    )
    everyone = Members._make(map(np.concatenate, zip(*ways, strict=True)))
    return everyone.take(np.flatnonzero(everyone.weight > 0))
