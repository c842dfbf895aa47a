"""The rules of part I, for some members on some paths. A deterministic run has one path.

Arrays are by [member, path] or [year, path].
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
    """Each account's growth. `assets` is the fund's own, where a free reserve takes a part."""

    accounts: tuple[Growth, ...]
    assets: Growth | None
    pivot_index: Callable[[Array], Array]

    @property
    def years(self) -> range:
        reserves = self.accounts[RESERVES]
        return range(reserves.first_year, reserves.first_year + len(reserves.rates))

    def on(self, paths: Indices) -> Self:
        accounts = tuple(growth.on(paths) for growth in self.accounts)
        return replace(self, accounts=accounts, assets=self.assets and self.assets.on(paths))


class NewYear(NamedTuple):
    """The members `rows` on 1 January, after that day's premium and before its payments.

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
        return np.maximum(self.employer_guarantee + self.member_guarantee - self.reserves, 0)


class Book:
    """Some members' deposits, ready to be valued in any world with this past."""

    def __init__(self, members: Members, deposits: Deposits, world: World) -> None:
        self.members, self.deposits = members, deposits

        def account(amounts: Array, growth: Growth) -> Account:
            return Account(
                len(members.row), deposits.member, deposits.time, amounts, deposits.rate, growth
            )

        self.accounts = list(map(account, deposits.amounts, world.accounts))
        self.assets = world.assets and account(deposits.amounts[RESERVES], world.assets)
        early = deposits.take(np.flatnonzero(deposits.time < members.vested[deposits.member]))
        self._early = early._replace(amounts=early.amounts / world.pivot_index(early.time))

    def employer_premiums(self, until: float) -> Array:
        paid = self.deposits.gross[0] * (self.deposits.time <= until)
        return np.bincount(self.deposits.member, paid, len(self.members.row)).astype(float)

    def indexed(self, world: World, times: Array) -> Array:
        """The employer's contributions up to each member's time, moved with the pivot index."""
        early = self._early
        paid = early.amounts[EMPLOYER] * (early.time <= times[early.member])
        indexed: Array = np.bincount(early.member, paid, len(times)) * world.pivot_index(times)
        return indexed

    def five_year_rule(self, world: World, guarantee: Array, rows: Indices, times: Array) -> None:
        """§ 2: within five years, the lower of indexation and the legal rate."""
        if (early := np.flatnonzero(times[rows] < self.members.vested[rows])).size:
            indexed = self.indexed(world, times)[rows[early], None]
            guarantee[early] = np.minimum(guarantee[early], indexed)


class Ledger:
    """Call `new_years` as far as top-ups can arise, then `settlement`."""

    def __init__(self, book: Book, world: World, earlier_top_ups: Array | None = None) -> None:
        """With `earlier_top_ups`, in units by [member], it starts in the first year not known."""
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
        """What the employer pays at each member's `paid`, and the free reserve's units by then."""
        book, world, credited = self._book, self._world, self._world.accounts[RESERVES]
        reserves, everyone = book.accounts[RESERVES], np.arange(len(self._paid))
        deficit = np.empty((len(everyone), credited.rates.shape[1]))
        # For most members a single product gives the deficit, and saves most of the time.
        for time, places in by_value(self._paid):
            rows = everyone[places]
            if self._is_frozen[rows].all():
                continue
            held, employer, member = (
                account.terms(growth, time, rows)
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
