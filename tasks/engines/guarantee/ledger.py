"""The members' balances, top-ups and settlements under article 24 (part I, sections 1 to 6).

Arrays are by [member, path] or [year, path]. A deterministic run has one path.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from tasks.engines.arrays import Array
from tasks.engines.guarantee.accounts import Account, Growth, by_value
from tasks.engines.guarantee.members import EMPLOYER, MEMBER, RESERVES, Deposits, Indices, Members


@dataclass(frozen=True)
class World:
    """The economic conditions of a valuation: each account's growth, and the pivot index.

    `assets` is the fund's own growth, given only where a free reserve takes a part of it.
    """

    accounts: tuple[Growth, ...]
    assets: Growth | None
    pivot_index: Callable[[Array], Array]

    @property
    def years(self) -> range:
        """The years for which there are rates."""
        reserves = self.accounts[RESERVES]
        return range(reserves.first_year, reserves.first_year + len(reserves.rates))

    def on(self, paths: Indices) -> Self:
        """These conditions on the chosen paths only."""
        accounts = tuple(growth.on(paths) for growth in self.accounts)
        return replace(self, accounts=accounts, assets=self.assets and self.assets.on(paths))


class NewYear(NamedTuple):
    """The balances of the members `rows` on 1 January, after its premium and before payments.

    `surplus` is what the free reserve has taken from them, in units of the fund.
    """

    year: int
    rows: Indices
    reserves: Array
    employer_guarantee: Array
    member_guarantee: Array
    top_up: Array
    surplus: Array | None

    @property
    def deficit(self) -> Array:
        """The amount by which each member's guarantee exceeds their reserves, or zero."""
        return np.maximum(self.employer_guarantee + self.member_guarantee - self.reserves, 0)


class Book:
    """A group of members with their deposits and accounts, arranged for valuation.

    It is built once, and serves for every simulated future that shares the past of `world`.
    """

    def __init__(self, members: Members, deposits: Deposits, world: World) -> None:
        self.members, self.deposits = members, deposits

        def account(amounts: Array, growth: Growth) -> Account:
            """The account that receives these amounts of the deposits."""
            return Account(
                len(members.row), deposits.member, deposits.time, amounts, deposits.rate, growth
            )

        self.accounts = list(map(account, deposits.amounts, world.accounts))
        self.assets = world.assets and account(deposits.amounts[RESERVES], world.assets)
        early = deposits.take(np.flatnonzero(deposits.time < members.vested[deposits.member]))
        self._early = early._replace(amounts=early.amounts / world.pivot_index(early.time))

    def employer_premiums(self, until: float) -> Array:
        """The sum of the employer's gross premiums up to a time, by [member]."""
        paid = self.deposits.gross[0] * (self.deposits.time <= until)
        return np.bincount(self.deposits.member, paid, len(self.members.row)).astype(float)

    def indexed(self, world: World, times: Array) -> Array:
        """The employer's contributions up to each member's time, moved with the pivot index."""
        early = self._early
        paid = early.amounts[EMPLOYER] * (early.time <= times[early.member])
        indexed: Array = np.bincount(early.member, paid, len(times)) * world.pivot_index(times)
        return indexed

    def five_year_rule(self, world: World, guarantee: Array, rows: Indices, times: Array) -> None:
        """Cap the employer's guarantee, in place, at its indexed contributions (§ 2).

        This applies to those of the members `rows` who are within five years of joining.
        """
        if (early := np.flatnonzero(times[rows] < self.members.vested[rows])).size:
            indexed = self.indexed(world, times)[rows[early], None]
            guarantee[early] = np.minimum(guarantee[early], indexed)


class Ledger:
    """The calculation of a book's yearly balances, top-ups and settlements on some paths.

    Top-ups change what is left to settle: read `new_years` as far as they can arise, and only then
    call `settlement`.
    """

    def __init__(self, book: Book, world: World, earlier_top_ups: Array | None = None) -> None:
        """Open the ledger in its first year or, given `earlier_top_ups`, at the valuation.

        Those top-ups are in units of the financing fund, by [member].
        """
        self._book, self._world = book, world
        members, end = book.members, world.years.stop
        self._stops, self._paid = np.minimum(members.stops, end), np.minimum(members.paid, end)
        # The guarantee of the dormant, and of early leavers, is valued once and for all.
        self._is_frozen = (self._stops < self._paid) | (self._stops < members.vested)
        self._frozen_rows = rows = np.flatnonzero(self._is_frozen)
        self._frozen = [
            book.accounts[n].at(world.accounts[n], self._stops, rows) for n in (EMPLOYER, MEMBER)
        ]
        book.five_year_rule(world, self._frozen[0], rows, self._stops)
        # Top-ups stay in the financing fund, in units that earn each year's credited rate.
        self._top_ups, self._start = np.zeros((len(self._stops), 1)), world.years[0]
        if earlier_top_ups is not None:
            self._top_ups[:, 0], self._start = earlier_top_ups, world.accounts[RESERVES].known_until

    def new_years(self, until: int) -> Iterator[NewYear]:
        """Yield the balances of each 1 January up to `until`, and book its top-ups.

        A top-up is due when the reserves are below the guarantee on the member's own contributions
        (part I, section 6).
        """
        book, world, members = self._book, self._world, self._book.members
        credited = world.accounts[RESERVES]
        for year in range(self._start, until + 1):
            rows = np.flatnonzero((members.joined <= year) & (year <= members.paid))
            if not rows.size:
                continue
            paths = slice(1) if year <= credited.known_until else slice(None)
            now = np.array([float(year)])
            reserves, employer, member = (
                account.on_new_year(growth, year, rows, paths)
                for account, growth in zip(book.accounts, world.accounts, strict=True)
            )
            book.five_year_rule(world, employer, rows, np.full(len(members.row), float(year)))
            dormant = np.flatnonzero(self._is_frozen[rows] & (members.stops[rows] <= year))
            places = np.searchsorted(self._frozen_rows, rows[dormant])
            employer[dormant], member[dormant] = (part[places, paths] for part in self._frozen)
            dead = np.flatnonzero(~members.guaranteed[rows] & (members.paid[rows] == year))
            employer[dead] = member[dead] = 0
            surplus = None
            if book.assets and world.assets:
                surplus = book.assets.on_new_year(world.assets, year, rows, paths) - reserves
                surplus /= np.exp(world.assets.accrued(now, paths))
            unit = np.exp(credited.accrued(now, paths))
            if self._top_ups.any():
                reserves += self._top_ups[rows] * unit
            # The guarantee on the member's own contributions must be funded at all times.
            top_up = np.maximum(member - reserves, 0)
            top_up[members.paid[rows] == year] = 0
            if top_up.any():
                self._top_ups = self._top_ups + np.zeros(top_up.shape[1])
                self._top_ups[rows] += top_up / unit
            yield NewYear(year, rows, reserves, employer, member, top_up, surplus)

    def settlement(self) -> tuple[Array, Array | None]:
        """The deficit that the employer pays when each member is paid out (part I, section 6).

        Also returns the units that the free reserve has taken from each member by then, if any.
        """
        book, world, credited = self._book, self._world, self._world.accounts[RESERVES]
        reserves, everyone = book.accounts[RESERVES], np.arange(len(self._paid))
        deficit = np.empty((len(everyone), credited.rates.shape[1]))
        # For most members a single product gives the deficit, and saves most of the time.
        for time, places in by_value(self._paid):
            rows = everyone[places]
            if self._is_frozen[rows].all():
                continue
            held, employer, member = (
                account.product(growth, time, rows)
                for account, growth in zip(book.accounts, world.accounts, strict=True)
            )
            amounts, factors, _ = employer.plus(member).less(held)
            if isinstance(places, slice):
                np.matmul(amounts, factors, out=deficit[places])
            else:
                deficit[places] = amounts @ factors
        frozen = self._frozen_rows
        deficit[frozen] = (
            self._frozen[0] + self._frozen[1] - reserves.at(credited, self._paid, frozen)
        )
        topped = np.flatnonzero(self._top_ups.any(axis=1))
        deficit[topped] -= self._top_ups[topped] * np.exp(credited.accrued(self._paid[topped]))
        surplus = None
        if book.assets and world.assets:
            surplus = book.assets.at(world.assets, self._paid, everyone)
            surplus -= reserves.at(credited, self._paid, everyone)
            surplus /= np.exp(world.assets.accrued(self._paid))
        deficit[~book.members.guaranteed | (book.members.paid >= world.years.stop)] = 0
        return np.maximum(deficit, 0, out=deficit), surplus
