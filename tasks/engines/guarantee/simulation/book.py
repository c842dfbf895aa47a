"""A chunk of members as the kernel reads them: all that is the same on every path.

Years and times count from the valuation.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tasks.engines.arrays import Array
from tasks.engines.guarantee.accounts import KNOWN, Account, five_year_caps, open_accounts
from tasks.engines.guarantee.growth import World
from tasks.engines.guarantee.members import Indices, Members, summed
from tasks.engines.guarantee.plan import Plan
from tasks.engines.guarantee.premiums import Deposits

# The most that cutting off an exponential's series may change a deposit, as a share of it.
_SERIES_ERROR = 1e-12
Records = NDArray[np.void]


class Turnover(NamedTuple):
    """The share of active members who leave each year, and the share of those who transfer."""

    rate: float = 0.0
    transfer_share: float = 1.0


class Book(NamedTuple):
    """One account of the members. An entry is the deposits of one year into one holding.

    Attributes:
        members: By [member], the `balance` at the valuation without top-ups, and the range of
            holdings from `first_holding` to `end_holding`. A vertical account has none.
        years: By [member, year], the `premium` of 1 January, the range of entries from
            `first_entry` to `end_entry`, and the number of the member's first holdings that are
            `in_use`. The entries of a vertical account leave out the premium of 1 January.
        entries: By [entry], the `place` of its holding among the member's, and the number of
            `terms` in its series.
        series: The worth of an entry on 1 January of its year, as the coefficients of a power
            series in that year's rate, by [entry, power].
        holdings: By [holding], its `opening` value, and the `row` of the year whose simulated rate
            it keeps, or the row of zeros. Its known `rate`, less any fee, is added to that, and
            `growth` is the exponential of `rate`.
    """

    horizontal: bool
    members: Records
    years: Records
    entries: Records
    series: Array
    holdings: Records


class Courses(NamedTuple):
    """What may become of each member.

    Attributes:
        members: By [member], the times `joined`, `stops` and `paid`, whether the settlement is
            `guaranteed`, and the `top_ups` of before the valuation with their interest. Turnover
            begins in the year `first_leaving`, and leaves dormant members up to `last_dormant`.
        years: By [member, year], the chance of being `alive` on 1 January, and of being alive and
            `active`, which is not having left by turnover. `transfers` and `dormant` are a living
            member's chances of leaving that day. `closing_cap` and `opening_cap` are those of the
            five-year rule, and the closing one of the next year is `final_cap`. The day is
            `special` if either caps the guarantee, or if the member dies on it. The year is
            `plain` if it is none of that, and has no later deposit, no exit and no turnover yet.
    """

    members: Records
    years: Records


def _records(**fields: NDArray[Any]) -> Records:
    """Arrays of one shape as one array of records, which the kernel reads with fewer steps."""
    layout = np.dtype([(name, values.dtype) for name, values in fields.items()], align=True)
    records = np.empty(next(iter(fields.values())).shape, layout)
    for name, values in fields.items():
        records[name] = values
    return records


def courses(
    world: World,
    members: Members,
    deposits: Deposits,
    *,
    top_ups: Array,
    alive: Array,
    turnover: Turnover,
) -> Courses:
    """The members' courses. Turnover acts on each 1 January after the valuation."""
    today, years = world.valuation_year, np.arange(world.valuation_year, world.years.stop)
    may_leave = members.may_leave[:, None] & (years < members.stops[:, None])
    leaves = turnover.rate * (may_leave & (years > np.maximum(members.joined, today)[:, None]))
    active = np.cumprod(1 - leaves, axis=1, dtype=float)
    leaves[:, 1:] *= active[:, :-1]
    dormant = leaves * (1 - turnover.transfer_share)
    dies = ~members.guaranteed[:, None] & (years == members.paid[:, None])
    caps = five_year_caps(world, members, deposits)
    closing_cap, opening_cap = (cap[today - world.years[0] :].T for cap in caps)
    special = np.isfinite(closing_cap[:, :-1]) | dies
    due = np.flatnonzero(deposits.time > today)
    gone, year = np.modf(deposits.time[due] - today)
    later = summed(deposits.member[due], year.astype(int), gone, active.shape)
    return Courses(
        members=_records(
            joined=members.joined - today,
            stops=members.stops - today,
            paid=members.paid - today,
            guaranteed=members.guaranteed,
            top_ups=top_ups,
            first_leaving=np.where(leaves.any(axis=1), (leaves > 0).argmax(axis=1), len(years)),
            last_dormant=((dormant > 0) * np.arange(len(years))).max(axis=1),
        ),
        years=_records(
            alive=alive,
            active=alive * active,
            transfers=leaves * turnover.transfer_share,
            dormant=dormant,
            closing_cap=closing_cap[:, :-1],
            opening_cap=opening_cap[:, :-1],
            final_cap=closing_cap[:, 1:],
            special=special,
            plain=~special
            & (later == 0)
            & (years + 1 <= members.stops[:, None])
            & ~leaves.cumsum(axis=1).astype(bool),
        ),
    )


def books(
    plan: Plan, world: World, members: Members, deposits: Deposits, *, has_dormant: bool
) -> tuple[Book, Book, Book]:
    """The books of the reserves and of the two guarantees."""
    accounts = open_accounts(plan, world, members, deposits, by_year=has_dormant)
    reserves, employer, member = (_book(account, world) for account in accounts)
    return reserves, employer, member


def _book(account: Account, world: World) -> Book:
    """Lay out one account from the valuation on."""
    growth, today, members = account.growth, world.valuation_year, len(account.ends)
    past, years = today - growth.first_year, world.years.stop - today
    opening = account.holdings(past)[-1]
    due = np.flatnonzero((account.time >= today) & ~account.is_balance)
    holding, amount = account.holding[due], account.amount[due]
    gone, year = np.modf(account.time[due] - today)
    year, member = year.astype(int), account.owner[holding]
    premium = summed(member, year, amount * (gone == 0), (members, years))

    first_holding = np.searchsorted(account.owner, np.arange(members + 1))
    place = np.arange(len(account.owner)) - first_holding[account.owner]
    own = slice(None) if growth.horizontal else np.flatnonzero(gone)
    width = place.max(initial=0) + 1
    keys = (member[own] * years + year[own]) * width + place[holding[own]]
    keys, entry = np.unique(keys, return_inverse=True)
    series = _series(entry, gone[own], amount[own], _largest_rate(account, world))

    in_use = np.zeros((members, years), np.int64)
    if growth.horizontal:
        np.maximum.at(in_use[:, 0], account.owner, (place + 1) * (opening != 0))
        np.maximum.at(in_use.reshape(-1), keys // width, keys % width + 1)
    rate: Array = account.generations.rate[account.generation] - growth.fee
    rate_year = account.generations.year[account.generation]
    count = np.bincount(keys // width, minlength=members * years).reshape(members, years)
    end_entry = count.cumsum().reshape(members, years)
    first_holding *= growth.horizontal
    return Book(
        horizontal=growth.horizontal,
        members=_records(
            balance=np.bincount(account.owner, opening, members).astype(float),
            first_holding=first_holding[:-1],
            end_holding=first_holding[1:],
        ),
        years=_records(
            premium=premium,
            first_entry=end_entry - count,
            end_entry=end_entry,
            in_use=np.maximum.accumulate(in_use, axis=1),
        ),
        entries=_records(place=keys % width, terms=np.where(series[:, 1], series.shape[1], 1)),
        series=series,
        holdings=_records(
            opening=opening,
            row=np.where(rate_year == KNOWN, years, rate_year - past),
            rate=rate,
            growth=np.exp(rate),
        ),
    )


def _largest_rate(account: Account, world: World) -> float:
    """A bound on the size of any rate at which the account's deposits are valued."""
    growth = account.growth
    rates = [growth.rates, growth.yearly, account.generations.rate]
    rates += [world.assets.yearly] if world.assets else []
    return max(max(float(each.max()), -float(each.min())) for each in rates) + growth.fee


def _series(entry: Indices, gone: Array, amount: Array, largest_rate: float) -> Array:
    """The power series in r of each entry's sum of amount × exp(−r × gone), by [entry, power].

    It lets one polynomial stand for a year's twelve premiums, whatever the path's rate.
    """
    terms = 2
    while gone.any() and largest_rate**terms / math.factorial(terms) > _SERIES_ERROR:
        terms += 1
    series = np.empty((entry.max(initial=-1) + 1, terms))
    for power in range(terms):
        series[:, power] = np.bincount(entry, amount)
        amount = amount * gone / -(power + 1)
    return series
