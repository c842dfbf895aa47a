"""The members' balances, top-ups and settlements on one path (part I, sections 1 to 6).

Arrays are by [year, member]. `kernel` applies the same rules on many paths.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tasks.engines.arrays import Array
from tasks.engines.guarantee.accounts import five_year_caps, open_accounts
from tasks.engines.guarantee.growth import Growth, World
from tasks.engines.guarantee.members import RESERVES, Indices, Members, summed, to_date
from tasks.engines.guarantee.plan import Plan
from tasks.engines.guarantee.premiums import Deposits
from tasks.engines.guarantee.totals import Totals


class Balances(NamedTuple):
    """The reserves and the two parts of the guarantee."""

    reserves: Array
    employer: Array
    member: Array

    @property
    def guarantee(self) -> Array:
        """The guarantee on the contributions of both."""
        return self.employer + self.member

    @property
    def deficit(self) -> Array:
        """The amount by which each member's guarantee exceeds their reserves, or zero."""
        return np.maximum(self.guarantee - self.reserves, 0)


@dataclass(frozen=True, kw_only=True)
class Ledger:
    """A group of members through the years of a world.

    `closing` is on each 1 January before its premiums, and has one year more than the world. It
    stays as it is once a member is paid. `opening` is after those premiums, and before the day's
    payments. Both hold the `earlier_top_ups`, with their interest. `settlement` is by [member].
    """

    world: World
    members: Members
    deposits: Deposits
    closing: Balances
    opening: Balances
    top_ups: Array
    earlier_top_ups: Array
    settlement: Array

    @property
    def present(self) -> NDArray[np.bool]:
        """Who is in the plan on each 1 January, for the years of `closing`."""
        years = np.arange(self.world.years[0], self.world.years.stop + 1)[:, None]
        present: NDArray[np.bool] = (self.members.joined <= years) & (years <= self.members.paid)
        return present

    def totals(self) -> Totals:
        """The sums over the members, by [year, path] with one path."""
        years, present, opening = self.world.years, self.present, self.opening

        def total(figures: Array, counted: NDArray[np.bool] = present) -> Array:
            """The sum of the figures of those who are in the plan."""
            sums: Array = figures.sum(axis=1, where=counted[: len(figures)], keepdims=True)
            return sums

        # A balance that is given for 31 December is in the close, even if it is paid that day.
        closing, at_close = self.on_31_december(), present.copy()
        at_close[self._opened_on_31_december()] = True
        paid_in = np.minimum(self.members.paid.astype(int) - years[0], len(years) - 1)
        return Totals(
            reserves=total(opening.reserves),
            employer_guarantee=total(opening.employer),
            member_guarantee=total(opening.member),
            deficit=total(opening.deficit),
            closing_reserves=total(closing.reserves, at_close),
            closing_guarantee=total(closing.guarantee, at_close),
            closing_deficit=total(closing.deficit, at_close),
            premiums=total(employer_premiums(self.deposits, years, len(paid_in))),
            top_ups=total(self.top_ups),
            settlements=np.bincount(paid_in, self.settlement, len(years)).astype(float)[:, None],
            surplus=self._surplus().sum(axis=1, keepdims=True),
        )

    def on_31_december(self) -> Balances:
        """`closing`, but with opening balances that are dated 31 December as they were given.

        Such a balance earns a day's interest by 1 January, and the close must tie to its file.
        """
        deposits, opened = self.deposits, self._opened()
        year, rows = self._opened_on_31_december()
        if not rows.size:
            return self.closing
        closing = Balances(*(balance.copy() for balance in self.closing))
        given = deposits.amounts * (deposits.time == opened[deposits.member])
        for balance, amounts in zip(closing, given, strict=True):
            balance[year, rows] = np.bincount(deposits.member, amounts, len(opened))[rows]
        return closing

    def _opened(self) -> Array:
        """The time of each member's opening balance, or 0."""
        deposits, opened = self.deposits, np.zeros(len(self.members.row))
        opened[deposits.member[deposits.is_balance]] = deposits.time[deposits.is_balance]
        return opened

    def _opened_on_31_december(self) -> tuple[Indices, Indices]:
        """The years and members of `closing` for which an opening balance of that day is given."""
        opened = self._opened()
        rows = np.flatnonzero(opened)
        days = to_date(np.ceil(opened[rows])) - to_date(opened[rows])
        rows = rows[days == np.timedelta64(1, "D")]
        return np.ceil(opened[rows]).astype(int) - self.world.years[0], rows

    def _surplus(self) -> Array:
        """What a free reserve takes from each member in each year, at its worth on 1 January.

        It is what the reserves would be at the fund's own return, less what they are.
        """
        assets, years = self.world.assets, self.world.years
        if assets is None:
            return np.zeros((len(years), 1))
        deposits, returns = self.deposits, assets.yearly
        year, gone = deposits.time.astype(int) - years[0], deposits.time % 1
        later = deposits.amounts[RESERVES] * (gone > 0) * np.exp(-returns[year, 0] * gone)
        held = self.opening.reserves + self.top_ups
        held += summed(year, deposits.member, later, held.shape)
        taken: Array = held - self.closing.reserves[1:] * np.exp(
            -returns * _spans(self.members, years)
        )
        return taken


def keep_ledger(
    plan: Plan, world: World, members: Members, deposits: Deposits, top_ups_before: float = np.inf
) -> Ledger:
    """Follow some members and their deposits through the years of `world`, on its first path.

    The employer makes top-ups in the years before `top_ups_before`.
    """
    years = world.years
    accounts, caps = (
        open_accounts(plan, world, members, deposits),
        five_year_caps(world, members, deposits),
    )
    closing = Balances(*(account.closing(len(years)) for account in accounts))
    opening = Balances(
        *(
            balance[:-1] + account.new_year_premiums(len(years))
            for balance, account in zip(closing, accounts, strict=True)
        )
    )
    np.minimum(closing.employer, caps.closing, out=closing.employer)
    np.minimum(opening.employer, caps.opening[:-1], out=opening.employer)
    dead = ~members.guaranteed & (members.paid == np.array(years)[:, None])
    opening.employer[dead] = opening.member[dead] = 0

    top_ups, held = _top_ups(world.accounts[RESERVES], members, opening, years, top_ups_before)
    opening.reserves[:] += held[:-1]
    closing.reserves[:] += held
    final = Balances(*(balance[-1] for balance in closing))
    is_settled = members.guaranteed & (members.paid < years.stop)
    return Ledger(
        world=world,
        members=members,
        deposits=deposits,
        closing=closing,
        opening=opening,
        top_ups=top_ups,
        earlier_top_ups=held,
        settlement=np.where(is_settled, final.deficit, 0),
    )


def _top_ups(
    credited: Growth, members: Members, opening: Balances, years: range, before: float
) -> tuple[Array, Array]:
    """Each 1 January's top-ups, and what the earlier ones have grown to by then.

    The guarantee on the member's own contributions must be funded at all times (part I, section
    6). Top-ups join the reserves, and earn each year's credited rate.
    """
    top_ups, held = np.zeros_like(opening.member), np.zeros((len(years) + 1, len(members.row)))
    shortfall, spans = opening.member - opening.reserves, _spans(members, years)
    for n, year in enumerate(years):
        if year < before:
            top_ups[n] = np.maximum(shortfall[n] - held[n], 0) * (year < members.paid)
        held[n + 1] = (held[n] + top_ups[n]) * np.exp(credited.yearly[n, 0] * spans[n])
    return top_ups, held


def _spans(members: Members, years: range) -> Array:
    """The part of each year that passes before each member is paid."""
    spans: Array = (members.paid - np.array(years)[:, None]).clip(0, 1)
    return spans


def employer_premiums(deposits: Deposits, years: range, members: int) -> Array:
    """The employer's gross premiums up to and including each 1 January, by [year, member]."""
    year = (np.ceil(deposits.time).astype(int) - years[0]).clip(0)
    paid = summed(year, deposits.member, deposits.gross[0], (len(years) + 1, members))
    return paid[:-1].cumsum(axis=0)
