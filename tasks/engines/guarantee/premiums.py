"""What is paid in for a plan's members: by its formula, or as recorded (part I, section 1)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from tasks.engines.arrays import Array
from tasks.engines.guarantee.members import Indices, Members, expand


class Deposits(NamedTuple):
    """Contributions and opening balances paid into members' accounts, as arrays by [deposit].

    `amounts` are by [account, deposit], and `gross` by [payer, deposit]. An opening balance has no
    gross amount, and may have a continuous `rate` of its own; else that is NaN.
    """

    member: Indices
    time: Array
    gross: Array
    amounts: Array
    rate: Array
    is_balance: NDArray[np.bool]

    def take(self, which: Indices) -> "Deposits":
        """The deposits at the given positions."""
        return Deposits._make(column.take(which, axis=-1) for column in self)

    def due_before(self, time: float) -> "Deposits":
        """The opening balances, and the premiums that are due before a time."""
        return self.take(np.flatnonzero(self.is_balance | (self.time < time)))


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
            rate=np.full(len(time), np.nan),
            is_balance=np.zeros(len(time), bool),
        )


class Formula(NamedTuple):
    """Contribution rates that replace the plan's for some members and times.

    `rates` are by [up to or above the ceiling, payer], and NaN where the formula states none.
    They apply from the time `starts`, by row of the member file, to just before `ends`.
    """

    rates: Array
    starts: Array
    ends: float


@dataclass(frozen=True, kw_only=True)
class Premiums:
    """The source of a plan's deposits: its contribution formulas, and the recorded payments.

    `due` are the times of its periods and the end of the last. `salary_index` and `ceiling` are by
    [year] from that of the first. `rates` are by [up to or above the ceiling, payer], and each of
    `formulas` overrides those before it. `recorded` is in the order of the member file.
    """

    due: Array
    per_year: int
    salary_index: Array
    ceiling: Array
    rates: Array
    formulas: Sequence[Formula]
    risk_premium: float
    charges: Charges
    recorded: Deposits

    def deposits(self, members: Members) -> Deposits:
        """All deposits of these members: those by the formula, then the recorded ones."""
        parts = zip(self._formula(members), self._recorded(members), strict=True)
        return Deposits._make(np.concatenate(part, axis=-1) for part in parts)

    def until(self, year: int) -> Self:
        """These premiums up to the end of a year."""
        return replace(self, due=self.due[self.due <= year + 1])

    def part_of_year(self, members: Members, deposits: Deposits) -> Array:
        """The part of a year that each premium pays for: a period, or the rest of the first."""
        period = np.searchsorted(self.due, deposits.time, "right") - 1
        is_first = deposits.time == members.admitted[deposits.member]
        return np.where(is_first, self._rest(period, deposits.time), 1 / self.per_year)

    def _rest(self, period: Indices, time: Array) -> Array:
        """The part of a year from each time to the end of its period."""
        rest: Array = (self.due[period + 1] - time) / np.diff(self.due)[period] / self.per_year
        return rest

    def _formula(self, members: Members) -> Deposits:
        """The deposits that the plan's formulas give for these members.

        Each period's premium is due at its start. Who is admitted within it pays for the rest.
        The rates apply to the full-time salary, and the result is cut to the share worked.
        """
        start = np.maximum(members.admitted, members.formula_from)
        first = np.maximum(np.searchsorted(self.due, start, "right") - 1, 0)
        last = np.minimum(np.searchsorted(self.due, members.stops), len(self.due) - 1)
        member, step = expand(np.maximum(last - first, 0))
        period = first[member] + step
        time = np.maximum(self.due[period], members.admitted[member])
        due = np.flatnonzero((start[member] <= time) & (time < members.stops[member]))
        member, period, time = member[due], period[due], time[due]
        year = period // self.per_year
        salary = members.salary[member] * self.salary_index[year]
        below = np.minimum(salary, self.ceiling[year])
        rates = self.rates[..., None]
        for formula in self.formulas:
            applies = (formula.starts[members.row][member] <= time) & (time < formula.ends)
            stated = formula.rates[..., None]
            rates = np.where(applies & ~np.isnan(stated), stated, rates)
        share = self._rest(period, time) * members.part_time[member]
        gross = share * (rates[0] * below + rates[1] * (salary - below))
        return self.charges.deposits(member, time, gross, self.risk_premium * gross)

    def _recorded(self, members: Members) -> Deposits:
        """These members' opening balances, and their recorded contributions up to leaving."""
        first, end = (
            np.searchsorted(self.recorded.member, members.row, s) for s in ("left", "right")
        )
        member, step = expand(end - first)
        found = self.recorded.take(first[member] + step)._replace(member=member)
        counts = found.is_balance | (found.time < members.stops[member])
        return found.take(np.flatnonzero(counts & (found.time < self.due[-1])))
