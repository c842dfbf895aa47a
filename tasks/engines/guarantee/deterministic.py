"""The deterministic valuation of a plan: its totals, each member's years, and statements."""

from functools import reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tasks.engines.arrays import Array
from tasks.engines.guarantee.growth import World
from tasks.engines.guarantee.ledger import Ledger, keep_ledger
from tasks.engines.guarantee.members import EMPLOYER, MEMBER, Indices
from tasks.engines.guarantee.plan import Plan
from tasks.engines.guarantee.totals import Totals, workers
from tasks.engines.monte_carlo import Progress

_CHUNK = 2_000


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

    `earlier_top_ups` are what the employer has added for each member before the valuation year,
    with their interest up to it.
    """

    totals: Totals
    member_years: MemberYears
    statement: Statement
    earlier_top_ups: Array


def value_plan(plan: Plan, world: World, threads: int, progress: Progress) -> Valuation:
    """Value every member of a plan on the single path of `world` (part I, section 7)."""
    size, today = len(plan.members.row), plan.valuation_year

    def value(start: int) -> Valuation:
        """The valuation of the chunk of members that begins at `start`."""
        members = plan.members.take(np.arange(start, min(start + _CHUNK, size)))
        ledger = keep_ledger(plan, world, members, plan.premiums.deposits(members))
        payers = (_statement(ledger, payer, today) for payer in (EMPLOYER, MEMBER))
        return Valuation(
            totals=ledger.totals(),
            member_years=_member_years(ledger),
            statement=Statement._make(map(np.concatenate, zip(*payers, strict=True))),
            earlier_top_ups=ledger.earlier_top_ups[today - world.years[0]].copy(),
        )

    parts = []
    with workers(threads) as pool:
        for part in pool.map(value, range(0, size, _CHUNK)):
            parts.append(part)
            progress(min(len(parts) * _CHUNK / size, 1))
    totals, member_years, statements, earlier_top_ups = zip(*parts, strict=True)
    return Valuation(
        totals=reduce(Totals.plus, totals),
        member_years=MemberYears._make(map(np.concatenate, zip(*member_years, strict=True))),
        statement=Statement._make(map(np.concatenate, zip(*statements, strict=True))),
        earlier_top_ups=np.concatenate(earlier_top_ups),
    )


def _member_years(ledger: Ledger) -> MemberYears:
    """The entries of each member in turn, year by year."""
    members, years, present = ledger.members, np.array(ledger.world.years), ledger.present[:-1]
    is_paid = members.paid.astype(int) == years[:, None]
    # Who comes and goes between two New Years has a settlement but no balance.
    member, year = np.nonzero((present | is_paid).T)
    return MemberYears(
        row=members.row[member],
        year=years[year],
        reserves=ledger.opening.reserves[year, member],
        employer_guarantee=ledger.opening.employer[year, member],
        member_guarantee=ledger.opening.member[year, member],
        top_up=ledger.top_ups[year, member],
        settlement=ledger.settlement[member] * is_paid[year, member],
    )


def _statement(ledger: Ledger, payer: int, valuation_year: int) -> Statement:
    """The statement (§ 6) of one payer's contributions, for the members of a ledger."""
    members, world, growth = ledger.members, ledger.world, ledger.world.accounts[payer]
    deposits = ledger.deposits.take(np.flatnonzero(ledger.deposits.amounts[payer]))
    member, time, amount = deposits.member, deposits.time, deposits.amounts[payer]

    def worth(until: Array) -> tuple[Array, NDArray[np.bool]]:
        """Each deposit's guarantee at its member's time, and whether indexation sets it."""
        counted = amount * (time <= until[member])
        value = counted * growth.factors(time, deposits.rate, until[member])
        early = np.flatnonzero(((until < members.vested) & (payer == EMPLOYER))[member])
        whose, by_index = member[early], np.zeros(len(time), bool)
        since = np.minimum(time[early], until[whose])
        indexed = counted[early] * world.pivot_index(until[whose]) / world.pivot_index(since)
        by_index[early] = (np.bincount(whose, indexed) < np.bincount(whose, value[early]))[whose]
        value[early] = np.where(by_index[early], indexed, value[early])
        return np.where(time <= until[member], value, np.nan), by_index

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
