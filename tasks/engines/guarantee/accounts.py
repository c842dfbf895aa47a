"""Members' accounts: their deposits, sorted into holdings that each grow at one rate.

A vertical account is one holding for each member. A horizontal one has a holding for each
generation: the money that was paid in at one legal rate or tariff.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tasks.engines.arrays import Array
from tasks.engines.guarantee.growth import Growth, World
from tasks.engines.guarantee.members import EMPLOYER, RESERVES, Indices, Members, summed
from tasks.engines.guarantee.plan import Plan
from tasks.engines.guarantee.premiums import Deposits

# The `year` of a generation whose rate is the same on every path.
KNOWN = -1


class Generations(NamedTuple):
    """The rates that money can keep, by [generation]: the known ones, then the simulated ones.

    A simulated rate is that of a `year`, counted from the first, and its `rate` is 0.
    """

    rate: Array
    year: Indices


@dataclass(frozen=True, kw_only=True)
class Account:
    """One account (the reserves or a guarantee) of a group of members.

    `owner` and `generation` are by [holding], in the order of the members. `holding`, `time`,
    `amount` and `is_balance` are by [deposit]. The account of a member grows until `ends`.
    """

    growth: Growth
    ends: Array
    generations: Generations
    owner: Indices
    generation: Indices
    holding: Indices
    time: Array
    amount: Array
    is_balance: NDArray[np.bool]

    def rates(self, years: int) -> Array:
        """Each holding's net rate in the first `years` of the first path, by [year, holding]."""
        lowest = self.growth.lowest[:years, :1]
        if not self.growth.horizontal:
            return np.broadcast_to(lowest, (years, len(self.owner)))
        rate, year = self.generations
        own = np.where(year == KNOWN, rate, self.growth.rates[year, 0]) - self.growth.fee
        return np.maximum(own[self.generation], lowest)

    def holdings(self, years: int) -> Array:
        """Each holding's value on the first path, by [year, holding], over `years` and one more.

        A value is on 1 January, with that day's opening balances and before its premiums.
        """
        first, ends = self.growth.first_year, self.ends[self.owner]
        arrives = np.where(self.is_balance, np.ceil(self.time), np.floor(self.time) + 1)
        due = np.flatnonzero(arrives <= first + years)
        holding, time, arrives = self.holding[due], self.time[due], arrives[due]
        # A balance of the last 1 January earns nothing yet, whatever the rate of its year.
        rates = self.rates(years + 1 if years < len(self.growth.rates) else years)
        rate = rates[np.minimum(time.astype(int) - first, len(rates) - 1), holding]
        grown = self.amount[due] * np.exp(rate * (np.minimum(arrives, ends[holding]) - time))
        values = summed(arrives.astype(int) - first, holding, grown, (years + 1, len(ends)))
        for year in range(years):
            span = (ends - (first + year)).clip(0, 1)
            values[year + 1] += values[year] * np.exp(rates[year] * span)
        return values

    def closing(self, years: int) -> Array:
        """Each member's balance before the premiums of 1 January, by [year, member]."""
        values = self.holdings(years)
        if not self.growth.horizontal:
            return values
        year = np.arange(years + 1)[:, None]
        cells, size = year * len(self.ends) + self.owner, (years + 1) * len(self.ends)
        return np.bincount(cells.ravel(), values.ravel(), size).astype(float).reshape(years + 1, -1)

    def new_year_premiums(self, years: int) -> Array:
        """Each member's premiums of 1 January, by [year, member]."""
        year = self.time.astype(int) - self.growth.first_year
        due = np.flatnonzero((self.time % 1 == 0) & ~self.is_balance & (year < years))
        member = self.owner[self.holding[due]]
        return summed(year[due], member, self.amount[due], (years, len(self.ends)))


def open_accounts(
    plan: Plan, world: World, members: Members, deposits: Deposits, *, by_year: bool = False
) -> list[Account]:
    """The members' reserves and two guarantees, in the order of the accounts.

    With `by_year`, the reserves of each year from the valuation on are kept in holdings of their
    own, so that the first holdings of a member are those of someone who left early.
    """
    accounts = []
    for number, growth in enumerate(world.accounts):
        own = np.flatnonzero(deposits.amounts[number])
        generations, generation = Generations(np.zeros(1), np.array([KNOWN])), np.zeros_like(own)
        amount, owner = deposits.amounts[number, own], np.arange(len(members.row))
        holding, kept = deposits.member[own], np.zeros_like(owner)
        if growth.horizontal:
            generations, of_year, generation = _generations(growth, deposits.take(own))
            if number == RESERVES and plan.level_premiums:
                own, amount, generation = _level(plan, members, deposits, own, generation, of_year)
            order = generation
            if by_year and number == RESERVES:
                later = deposits.time[own].astype(int) - world.valuation_year
                order = generation + len(generations.rate) * later.clip(0)
            size = order.max(initial=0) + 1
            keys, holding = np.unique(deposits.member[own] * size + order, return_inverse=True)
            owner, kept = keys // size, keys % size % len(generations.rate)
        accounts.append(
            Account(
                growth=growth,
                ends=members.paid if number == RESERVES else members.stops,
                generations=generations,
                owner=owner,
                generation=kept,
                holding=holding,
                time=deposits.time[own],
                amount=amount,
                is_balance=deposits.is_balance[own],
            )
        )
    return accounts


def _generations(growth: Growth, deposits: Deposits) -> tuple[Generations, Indices, Indices]:
    """The generations of a horizontal account, that of each year, and that of each deposit."""
    is_known = (growth.rates == growth.rates[:, :1]).all(axis=1)
    has_own = ~np.isnan(deposits.rate)
    known = np.unique(np.append(growth.rates[is_known, 0], deposits.rate[has_own]))
    simulated = np.flatnonzero(~is_known)
    of_year = np.searchsorted(known, growth.rates[:, 0])
    of_year[simulated] = len(known) + np.arange(len(simulated))
    generation = of_year[deposits.time.astype(int) - growth.first_year]
    generation[has_own] = np.searchsorted(known, deposits.rate[has_own])
    generations = Generations(
        rate=np.append(known, np.zeros(len(simulated))),
        year=np.append(np.full(len(known), KNOWN), simulated),
    )
    return generations, of_year, generation


def _level(
    plan: Plan,
    members: Members,
    deposits: Deposits,
    own: Indices,
    generation: Indices,
    of_year: Indices,
) -> tuple[Indices, Array, Indices]:
    """Split the premiums among the tariffs of a level-premium contract.

    An increase of the yearly premium gets the tariff of its year, and a decrease lowers every part
    alike. The first premium after an opening balance is shared as those reserves are. Returns the
    deposit, the amount and the generation of each part of the deposits `own`.
    """
    paid = deposits.take(own)
    amount, size = paid.amounts[RESERVES], len(members.row)
    balances, premiums = np.flatnonzero(paid.is_balance), np.flatnonzero(~paid.is_balance)
    year, member = paid.time[premiums].astype(int) - plan.first_year, paid.member[premiums]
    covered = plan.premiums.part_of_year(members, paid.take(premiums))
    sums = [
        summed(year, member, each, (len(of_year), size)) for each in (amount[premiums], covered)
    ]
    level = sums[0] / np.where(sums[1] > 0, sums[1], 1)

    count = max(generation.max(initial=0), of_year.max()) + 1
    parts = summed(paid.member[balances], generation[balances], amount[balances], (size, count))
    is_first = np.ones(size, bool)
    split = [(balances, amount[balances], generation[balances])]
    for n in np.unique(year):
        held, pays = parts.sum(axis=1), level[n] > 0
        kept = np.where(is_first & (held > 0), level[n], np.minimum(held, level[n]))
        parts[pays] *= (kept / np.where(held > 0, held, 1))[pays, None]
        parts[pays, of_year[n]] += (level[n] - kept)[pays]
        is_first &= ~pays
        due = premiums[year == n]
        shares = parts[paid.member[due]]
        deposit, its = np.nonzero(shares)
        share = shares[deposit, its] / shares.sum(axis=1)[deposit]
        split.append((due[deposit], amount[due[deposit]] * share, its))
    deposit, amounts, generations = map(np.concatenate, zip(*split, strict=True))
    return own[deposit], amounts, generations


class Caps(NamedTuple):
    """The most that the employer's guarantee can be, by [year, member]; infinite if there is none.

    `closing` is before the premiums of 1 January, and `opening` after them.
    """

    closing: Array
    opening: Array


def five_year_caps(world: World, members: Members, deposits: Deposits) -> Caps:
    """The employer's contributions moved with the pivot index, where they cap its guarantee (§ 2).

    That is within five years of joining, and for good for a member who stops within them. The
    years are those of `world`, and one more.
    """
    years = np.arange(world.years[0], world.years.stop + 1.0)[:, None]
    early = deposits.take(np.flatnonzero(deposits.time < members.vested[deposits.member]))
    units = early.amounts[EMPLOYER] / world.pivot_index(early.time)
    at = np.minimum(years, members.stops)
    applies = at < members.vested
    index = world.pivot_index(at[applies])

    def caps(arrives: Array) -> Array:
        """The caps, if each deposit counts from the 1 January on which it `arrives`."""
        year = arrives.astype(int) - world.years[0]
        held = summed(year, early.member, units, at.shape).cumsum(axis=0)
        found = np.full(at.shape, np.inf)
        found[applies] = held[applies] * index
        return found

    on_the_day = np.ceil(early.time)
    return Caps(
        closing=caps(np.where(early.is_balance, on_the_day, np.floor(early.time) + 1)),
        opening=caps(on_the_day),
    )
