"""The deterministic valuation of a plan: its totals, each member's years, and statements."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tasks.engines.arrays import Array
from tasks.engines.guarantee.ledger import Book, Ledger, NewYear, World
from tasks.engines.guarantee.members import EMPLOYER, MEMBER, RESERVES, Indices
from tasks.engines.guarantee.plan import Plan
from tasks.engines.guarantee.totals import Totals, add_up, workers
from tasks.engines.monte_carlo import Progress

_CHUNK = 5_000


class MemberYears(NamedTuple):
    """Each member's balances and the employer's payments, with an entry by member and year."""

    row: Indices
    year: Indices
    reserves: Array
    employer_guarantee: Array
    member_guarantee: Array
    top_up: Array
    settlement: Array


class Statement(NamedTuple):
    """The calculation that a member may ask for (§ 6), with an entry by deposit and payer.

    `value` is at the valuation, and `final_value` when the member's premiums stop; either is NaN
    where it is not known. `indexed` and `finally_indexed` say whether the five-year rule sets it.
    """

    row: Indices
    time: Array
    payer: Indices
    gross: Array
    guaranteed: Array
    rate: Array
    value: Array
    final_value: Array
    indexed: NDArray[np.bool]
    finally_indexed: NDArray[np.bool]


class Valuation(NamedTuple):
    """The results of valuing a plan on one assumed future.

    `earlier_top_ups` are what the employer has added for each member before the valuation year, in
    units of the financing fund.
    """

    totals: Totals
    member_years: MemberYears
    statement: Statement
    earlier_top_ups: Array


def value_plan(plan: Plan, world: World, threads: int, progress: Progress) -> Valuation:
    """Value every member of a plan on the single path of `world` (part I, section 7)."""
    years, size = world.years, len(plan.members.row)

    def value(start: int) -> tuple[Totals, list[MemberYears], list[Statement]]:
        """The totals, years and statements of the chunk of members that begins at `start`."""
        members = plan.members.take(np.arange(start, min(start + _CHUNK, size)))
        book = Book(members, plan.premiums.deposits(members), world)
        ledger = Ledger(book, world)
        states, weights = list(ledger.new_years(years[-1])), np.ones((len(members.row), len(years)))
        part, settled = add_up(book, ledger, states, years, weights, 1)
        payers = [
            _statement(book, world, payer, plan.valuation_year) for payer in (EMPLOYER, MEMBER)
        ]
        return part, list(_member_years(book, states, settled[:, 0], years)), payers

    totals, member_years, statements = Totals.zeros(len(years), 1), [], []
    with workers(threads) as pool:
        for done, (part, its_years, payers) in enumerate(
            pool.map(value, range(0, size, _CHUNK)), 1
        ):
            totals.add(part)
            member_years += its_years
            statements += payers
            progress(min(done * _CHUNK / size, 1))
    entries = MemberYears._make(map(np.concatenate, zip(*member_years, strict=True)))
    units = (
        entries.top_up / np.exp(world.accounts[RESERVES].accrued(entries.year.astype(float)))[:, 0]
    )
    earlier = np.bincount(entries.row, units * (entries.year < plan.valuation_year), size)
    statement = Statement._make(map(np.concatenate, zip(*statements, strict=True)))
    return Valuation(
        totals=totals,
        member_years=entries,
        statement=statement,
        earlier_top_ups=earlier.astype(float),
    )


def _member_years(
    book: Book, states: list[NewYear], settled: Array, years: range
) -> Iterator[MemberYears]:
    """Yield the members' entries year by year, and last those who saw no 1 January."""
    members = book.members
    paid_in = members.paid.astype(int)
    for state in states:
        rows = state.rows
        yield MemberYears(
            row=members.row[rows],
            year=np.full(len(rows), state.year),
            reserves=state.reserves[:, 0],
            employer_guarantee=state.employer_guarantee[:, 0],
            member_guarantee=state.member_guarantee[:, 0],
            top_up=state.top_up[:, 0],
            settlement=settled[rows] * (paid_in[rows] == state.year),
        )
    # Who comes and goes between two New Years has a settlement but no balance.
    brief = np.flatnonzero((np.ceil(members.joined) > members.paid) & (paid_in < years.stop))
    nothing = np.zeros(len(brief))
    yield MemberYears(
        row=members.row[brief],
        year=paid_in[brief],
        reserves=nothing,
        employer_guarantee=nothing,
        member_guarantee=nothing,
        top_up=nothing,
        settlement=settled[brief],
    )


def _statement(book: Book, world: World, payer: int, valuation_year: int) -> Statement:
    """The statement (§ 6) of one payer's contributions, for the members of a book."""
    members, growth = book.members, world.accounts[payer]
    deposits = book.deposits.take(np.flatnonzero(book.deposits.amounts[payer]))
    member, time, amount = deposits.member, deposits.time, deposits.amounts[payer]

    def worth(until: Array) -> tuple[Array, NDArray[np.bool]]:
        """Each deposit's guarantee at its member's time, and whether indexation sets it."""
        counted = amount * (time <= until[member])
        legal = counted * growth.factors(time, deposits.rate, until[member])[:, 0]
        lower = book.indexed(world, until) < np.bincount(member, legal, len(until))
        by_index = (lower & (until < members.vested) & (payer == EMPLOYER))[member]
        indexed = counted * world.pivot_index(until[member]) / world.pivot_index(time)
        return np.where(time <= until[member], np.where(by_index, indexed, legal), np.nan), by_index

    value, indexed = worth(np.minimum(members.stops, valuation_year))
    final, finally_indexed = worth(np.minimum(members.stops, world.years.stop))
    dead = ~members.guaranteed & (members.paid == valuation_year)
    value[((members.paid < valuation_year) | dead)[member]] = np.nan
    final[((members.stops >= world.years.stop) | ~members.guaranteed)[member]] = np.nan
    of_year = growth.rates[time.astype(int) - growth.first_year, 0]
    rate = np.where(np.isnan(deposits.rate) | (not growth.horizontal), of_year, deposits.rate)
    rate[time >= members.stops[member]] = 0  # A balance that was frozen already.
    return Statement(
        row=members.row[member],
        time=time,
        payer=np.full(len(member), payer),
        gross=deposits.gross[payer - EMPLOYER],
        guaranteed=amount,
        rate=rate,
        value=value,
        final_value=final,
        indexed=indexed,
        finally_indexed=finally_indexed,
    )
