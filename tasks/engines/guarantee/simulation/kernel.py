"""The rules of article 24 for each member, year and path, in one pass (part I, sections 1 to 6).

They are those of `ledger`, and a test holds the two together. Each figure stands for a tile of
paths, as `tasks.engines.lanes` explains, so this runs both as Python and compiled. Every function
of the kernel is in this file, since numba renews its cache only when this file changes.
"""

from typing import Any, NamedTuple

from tasks.engines.arrays import Array
from tasks.engines.guarantee.simulation.book import Book, Courses, Records
from tasks.engines.guarantee.simulation.tables import Earned, Paths, Sums
from tasks.engines.lanes import Lanes, Rows, exceeds, exp, larger, rows, same, smaller, total

# The members that go through all tiles together, so that their records stay in the cache.
_GROUP = 96
# The rows of `Memory.at_exit`.
_CREDITED, _LEGAL, _DISCOUNT = range(3)
# One of an array's records, whose fields `book` describes.
Record = Any


class Memory(NamedTuple):
    """The rows in which one member is followed.

    The first three are the holdings of each account. The `dormant_` ones are by the year in which
    the member may become dormant, and are multiplied by that chance: the reserves outside any
    holding, the frozen guarantee, and its part on the member's own contributions. `frozen` sums
    the employer's and the member's part of those guarantees. `at_exit` has the factors of
    `_exit_factors`.
    """

    reserves: Rows
    employer: Rows
    member: Rows
    dormant_pooled: Rows
    dormant_guarantee: Rows
    dormant_member: Rows
    frozen: Rows
    at_exit: Rows


class Tile(NamedTuple):
    """The rows of a tile of paths, with the two choices of `value_members`.

    `vertical` says that all accounts are, and that no free reserve takes from them.
    """

    credited: Earned
    legal: Earned
    paths: Paths
    sums: Sums
    held: Memory
    past_only: bool
    with_surplus: bool
    vertical: bool


class Balances(NamedTuple):
    """A member's reserves, and the two guarantees before any five-year cap.

    `pooled` is the part of the reserves that is in no holding, and earns each year's rate.
    """

    reserves: Lanes
    pooled: Lanes
    employer: Lanes
    member: Lanes


def value_members(
    who: Courses,
    books: tuple[Book, Book, Book],
    market: Array,
    sums: Array,
    memory: Array,
    moments: Array,
    past_only: bool,
    with_surplus: bool,
) -> None:
    """Add the members to `sums`, and the sum and squares of each one's cost to `moments`.

    `market`, `sums` and `memory` are by [tile, row, path]. `past_only` says that the books have
    no premiums, and that only the payments are wanted. `with_surplus` asks for what a free reserve
    takes.
    """
    n, m = who.years.shape[1] + 1, memory.shape[1] // 8
    held = Memory(
        rows(memory, 0, 0), rows(memory, 0, m), rows(memory, 0, 2 * m), rows(memory, 0, 3 * m),
        rows(memory, 0, 4 * m), rows(memory, 0, 5 * m), rows(memory, 0, 6 * m),
        rows(memory, 0, 7 * m),
    )  # fmt: skip
    vertical = not (books[0].horizontal or books[1].horizontal or with_surplus)
    for group in range(0, len(who.members), _GROUP):
        for t in range(market.shape[0]):
            credited, legal = _earned(market, t, 0, n), _earned(market, t, 6 * n, n)
            paths = Paths(
                rows(market, t, 12 * n), rows(market, t, 13 * n), rows(market, t, 14 * n),
                rows(market, t, 15 * n), rows(market, t, 16 * n), rows(market, t, 17 * n),
                rows(market, t, 18 * n),
            )  # fmt: skip
            summed = _sums(sums, t, n)
            tile = Tile(credited, legal, paths, summed, held, past_only, with_surplus, vertical)
            for i in range(group, min(group + _GROUP, len(who.members))):
                # Members come in the order of their payment, so many share these factors.
                own, before = who.members[i], who.members[i - 1]
                if i == group or own["paid"] != before["paid"] or own["stops"] != before["stops"]:
                    _exit_factors(own, tile)
                cost = _follow(own, who.years[i], books, i, tile) * paths.counts[0]
                moments[0, i] += total(cost)
                moments[1, i] += total(cost * cost)


def _earned(market: Array, t: int, first: int, n: int) -> Earned:
    """One account's rates on the tile `t`, from the row `first`, with `n` rows for each."""
    return Earned(
        rows(market, t, first), rows(market, t, first + n), rows(market, t, first + 2 * n),
        rows(market, t, first + 3 * n), rows(market, t, first + 4 * n),
        rows(market, t, first + 5 * n),
    )  # fmt: skip


def _sums(sums: Array, t: int, n: int) -> Sums:
    """The sums of the tile `t`, with `n` rows for each."""
    return Sums(
        rows(sums, t, 0), rows(sums, t, n), rows(sums, t, 2 * n), rows(sums, t, 3 * n),
        rows(sums, t, 4 * n), rows(sums, t, 5 * n), rows(sums, t, 6 * n), rows(sums, t, 7 * n),
        rows(sums, t, 8 * n), rows(sums, t, 9 * n), rows(sums, t, 10 * n), rows(sums, t, 11 * n),
        rows(sums, t, 12 * n), rows(sums, t, 13 * n),
    )  # fmt: skip


def _follow(
    who: Record, years: Records, books: tuple[Book, Book, Book], i: int, tile: Tile
) -> Lanes:
    """Take member `i` from the valuation to the settlement, and return the present cost."""
    of_reserves, of_employer, of_member = books
    sums, held, paths = tile.sums, tile.held, tile.paths
    stops, paid, first_leaving = who["stops"], who["paid"], who["first_leaving"]
    reserves = _open(of_reserves, i, held.reserves) + who["top_ups"]
    pooled = same(who["top_ups"]) if of_reserves.horizontal else reserves
    employer, member = _open(of_employer, i, held.employer), _open(of_member, i, held.member)
    zero = cost = held.frozen[0] = held.frozen[1] = same(0.0)
    first = _quiet_years(who, reserves, member, tile)
    pooled, reserves = pooled * paths.credited[first], reserves * paths.credited[first]
    employer, member = employer * paths.legal[first], member * paths.legal[first]
    # With no premiums, a dormant member has the reserves of one who stays, until a top-up.
    apart, highest = tile.with_surplus or not tile.past_only, zero
    year = max(int(who["joined"]), first)
    while year <= paid:
        if tile.vertical and years[year]["plain"]:
            year, reserves, employer, member = _plain_years(
                years, books, i, year, Balances(reserves, pooled, employer, member), tile
            )
            pooled = reserves
        span, closing = min(paid - year, 1.0), Balances(reserves, pooled, employer, member)
        if year >= first_leaving:
            highest = larger(highest, member)
            if not apart and (year == int(paid) or exceeds(highest, reserves)):
                apart = _set_apart(who, years, year, pooled, held)
            cost = cost + _turnover(who, years, of_reserves, i, year, closing, apart, tile)

        reserves = reserves + of_reserves.years[i, year]["premium"]
        employer = employer + of_employer.years[i, year]["premium"]
        member = member + of_member.years[i, year]["premium"]
        if not tile.past_only:
            _count(
                who, years[year], year, closing, Balances(reserves, pooled, employer, member), sums
            )
        # The guarantee on the member's own contributions must be funded at all times.
        if span > 0 and exceeds(member, reserves):
            top_up = larger(member - reserves, zero)
            pooled, reserves = pooled + top_up, reserves + top_up
            cost = cost + _top_up(sums, year, top_up * years[year]["active"], paths)

        opening, growth = reserves, _factor(tile, _CREDITED, year, span)
        if of_reserves.horizontal:
            pooled = pooled * growth
            kept = _horizontal(of_reserves, i, year, span, tile.credited, held.reserves)
            reserves = pooled + kept
        else:
            pooled = _with_later(of_reserves, i, year, tile.credited.yearly, reserves) * growth
            reserves = pooled
        # A free reserve takes what the reserves would be at the fund's return, less what they are.
        if tile.with_surplus:
            invested = _with_later(of_reserves, i, year, paths.assets, opening)
            taken = invested - reserves * exp(paths.assets[year] * -span)
            sums.surplus[year] += taken * years[year]["active"]
        # A leaver's guarantee is frozen.
        if year < stops:
            span = min(stops - year, 1.0)
            employer, member = _guarantees(books, i, year, span, employer, member, tile)
        year += 1
    final = Balances(reserves, pooled, employer, member)
    return cost + _pay_out(who, years, of_reserves, i, final, tile)


def _guarantees(
    books: tuple[Book, Book, Book],
    i: int,
    year: int,
    span: float,
    employer: Lanes,
    member: Lanes,
    tile: Tile,
) -> tuple[Lanes, Lanes]:
    """The two guarantees after `span` of a year, from those of 1 January after its premium."""
    (_, of_employer, of_member), legal = books, tile.legal
    if of_employer.horizontal:
        return (
            _horizontal(of_employer, i, year, span, legal, tile.held.employer),
            _horizontal(of_member, i, year, span, legal, tile.held.member),
        )
    growth = _factor(tile, _LEGAL, year, span)
    return (
        _with_later(of_employer, i, year, legal.yearly, employer) * growth,
        _with_later(of_member, i, year, legal.yearly, member) * growth,
    )


def _plain_years(
    years: Records, books: tuple[Book, Book, Book], i: int, year: int, start: Balances, tile: Tile
) -> tuple[int, Lanes, Lanes, Lanes]:
    """Go through `plain` years up to a top-up, and return the year reached with its balances.

    Most years are plain, and this short loop keeps their figures in the processor's registers.
    """
    reserves, _, employer, member = start
    while years[year]["plain"]:
        new_reserves = reserves + books[0].years[i, year]["premium"]
        new_employer = employer + books[1].years[i, year]["premium"]
        new_member = member + books[2].years[i, year]["premium"]
        if exceeds(new_member, new_reserves):
            break
        if not tile.past_only:
            now = Balances(new_reserves, new_reserves, new_employer, new_member)
            _add(tile.sums, year, years[year]["active"], employer + member - reserves, now)
        legal = tile.legal.yearly_growth[year]
        reserves = new_reserves * tile.credited.yearly_growth[year]
        employer, member, year = new_employer * legal, new_member * legal, year + 1
    return year, reserves, employer, member


def _open(book: Book, i: int, holdings: Rows) -> Lanes:
    """Fill a member's holdings, and return the account's balance at the valuation."""
    account = book.members[i]
    for holding in range(account["first_holding"], account["end_holding"]):
        holdings[holding - account["first_holding"]] = same(book.holdings[holding]["opening"])
    return same(account["balance"])


def _quiet_years(who: Record, reserves: Lanes, member: Lanes, tile: Tile) -> int:
    """The first years, in which vertical accounts only grow: with no premium, exit or top-up."""
    if not (tile.past_only and tile.vertical):
        return 0
    years = max(min(int(who["stops"]), who["first_leaving"]), 0)
    return 0 if exceeds(member * tile.paths.worst[years], reserves) else years


def _count(
    who: Record, day: Record, year: int, closing: Balances, now: Balances, sums: Sums
) -> None:
    """Add a member's balances before and after the premium of 1 January to the sums."""
    weight, zero = day["active"], same(0.0)
    closed, employer, member = closing.employer + closing.member, now.employer, now.member
    if day["special"]:
        closed = smaller(closing.employer, same(day["closing_cap"])) + closing.member
        employer = smaller(employer, same(day["opening_cap"]))
        # No guarantee is owed for a death on that day.
        if year == who["paid"] and not who["guaranteed"]:
            employer = member = zero
        sums.special_rise[year] += (employer + member - closed) * weight
    _add(
        sums,
        year,
        weight,
        closed - closing.reserves,
        Balances(now.reserves, zero, employer, member),
    )


def _add(sums: Sums, year: int, weight: float, closing_lack: Lanes, now: Balances) -> None:
    """Add balances of 1 January to the sums, and what the reserves lacked the day before."""
    zero = same(0.0)
    sums.closing_deficit[year] += larger(closing_lack, zero) * weight
    sums.reserves[year] += now.reserves * weight
    sums.employer[year] += now.employer * weight
    sums.member[year] += now.member * weight
    sums.deficit[year] += larger(now.employer + now.member - now.reserves, zero) * weight


def _pay_out(who: Record, years: Records, book: Book, i: int, final: Balances, tile: Tile) -> Lanes:
    """Settle a member's deficit (part I, section 6), and return its present value."""
    year, zero = int(who["paid"]), same(0.0)
    if not who["guaranteed"]:
        return zero
    owed = smaller(final.employer, same(years[year]["final_cap"])) + final.member
    deficit = larger(owed - final.reserves, zero) * years[year]["active"]
    if year >= who["first_leaving"]:
        _, of_dormant, _ = _dormant(who, years, book, i, year, tile.held, zero)
        deficit = deficit + of_dormant * years[year]["alive"]
    return _settle(tile.sums, year, deficit, tile.held.at_exit[_DISCOUNT])


def _exit_factors(who: Record, tile: Tile) -> None:
    """Keep the vertical growth over a member's last part of a year, and the payment's discount."""
    at_exit, paths, paid, stops = tile.held.at_exit, tile.paths, who["paid"], max(who["stops"], 0.0)
    at_exit[_CREDITED] = exp(tile.credited.yearly[int(paid)] * (paid % 1))
    at_exit[_LEGAL] = exp(tile.legal.yearly[int(stops)] * (stops % 1))
    at_exit[_DISCOUNT] = paths.discount[int(paid)] * exp(paths.cash[int(paid)] * -(paid % 1))


def _factor(tile: Tile, account: int, year: int, span: float) -> Lanes:
    """The vertical growth over a year, or over its `span` up to the exit (equation 26)."""
    earned = tile.credited if account == _CREDITED else tile.legal
    return earned.yearly_growth[year] if span == 1 else tile.held.at_exit[account]


def _worth(book: Book, entry: int, rate: Lanes) -> Lanes:
    """The worth of an entry's deposits on 1 January of their year, at a rate."""
    last = book.entries[entry]["terms"] - 1
    worth = same(book.series[entry, last])
    for power in range(last - 1, -1, -1):
        worth = worth * rate + book.series[entry, power]
    return worth


def _with_later(book: Book, i: int, year: int, rates: Rows, balance: Lanes) -> Lanes:
    """A vertical balance of 1 January, plus that day's worth of the year's later deposits."""
    paid_in = book.years[i, year]
    if paid_in["first_entry"] == paid_in["end_entry"]:
        return balance
    return balance + _worth(book, paid_in["first_entry"], rates[year])


def _horizontal(book: Book, i: int, year: int, span: float, earned: Earned, held: Rows) -> Lanes:
    """Pay a year's deposits into their holdings, grow each (equation 23), and return their sum."""
    holdings, paid_in = book.holdings[book.members[i]["first_holding"] :], book.years[i, year]
    for entry in range(paid_in["first_entry"], paid_in["end_entry"]):
        place = book.entries[entry]["place"]
        held[place] += _worth(book, entry, _rate(holdings[place], year, earned))
    balance, lowest = same(0.0), earned.lowest_growth[year]
    for place in range(paid_in["in_use"]):
        holding = holdings[place]
        if span == 1:
            growth = larger(earned.own_growth[holding["row"]] * holding["growth"], lowest)
        else:
            growth = exp(_rate(holding, year, earned) * span)
        value = held[place] * growth
        held[place], balance = value, balance + value
    return balance


def _rate(holding: Record, year: int, earned: Earned) -> Lanes:
    """A holding's rate in a year: its own, or with profit sharing the total return if higher."""
    return larger(earned.own[holding["row"]] + holding["rate"], earned.lowest[year])


def _set_apart(who: Record, years: Records, year: int, pooled: Lanes, held: Memory) -> bool:
    """Give the dormant of earlier years the `pooled` reserves of one who stays, and return true."""
    for since in range(who["first_leaving"], min(year - 1, who["last_dormant"]) + 1):
        held.dormant_pooled[since] = pooled * years[since]["dormant"]
    return True


def _turnover(
    who: Record,
    years: Records,
    book: Book,
    i: int,
    year: int,
    closing: Balances,
    apart: bool,
    tile: Tile,
) -> Lanes:
    """Value a member's ways of having left by a 1 January, and return that day's present cost.

    Whoever leaves on that day takes the `closing` balances along, and pays no premium. The
    reserves of the dormant are followed only once they are `apart` from those of one who stays.
    """
    sums, held, paths, alive = tile.sums, tile.held, tile.paths, years[year]["alive"]
    employer, member = smaller(closing.employer, same(years[year]["closing_cap"])), closing.member
    if year <= who["last_dormant"]:
        chance = years[year]["dormant"]
        held.dormant_pooled[year] = closing.pooled * chance
        held.dormant_guarantee[year] = (employer + member) * chance
        held.dormant_member[year] = member * chance
        held.frozen[0] += employer * chance
        held.frozen[1] += member * chance
    span, chance = min(who["paid"] - year, 1.0), years[year]["transfers"]
    settled = larger(employer + member - closing.reserves, same(0.0)) * chance
    cost = _settle(sums, year, settled * alive, paths.discount[year])
    if not apart:
        return cost
    growth = _factor(tile, _CREDITED, year, span)
    reserves, deficit, top_up = _dormant(who, years, book, i, year, held, growth)
    if not tile.past_only:
        sums.left_reserves[year] += (reserves + closing.reserves * chance) * alive
        sums.left_employer[year] += (held.frozen[0] + employer * chance) * alive
        sums.left_member[year] += (held.frozen[1] + member * chance) * alive
        sums.left_deficit[year] += (deficit + settled) * alive
    if tile.with_surplus:
        taken = same(1.0) - growth * exp(paths.assets[year] * -span)
        sums.surplus[year] += (reserves + top_up) * taken * alive
    return cost + _top_up(sums, year, top_up * alive, paths)


def _dormant(
    who: Record, years: Records, book: Book, i: int, year: int, held: Memory, growth: Lanes
) -> tuple[Lanes, Lanes, Lanes]:
    """The expected reserves, deficit and top-up of a member who may have become dormant by now.

    Their pooled reserves then take the top-up, and `growth`. Their holdings are the first ones of
    the member who stays, so those need no growing of their own.
    """
    zero = all_reserves = accounts = top_ups = kept = same(0.0)
    place, tops_up = 0, year < who["paid"]
    for since in range(who["first_leaving"], min(year, who["last_dormant"]) + 1):
        reserves = pooled = held.dormant_pooled[since]
        if book.horizontal:
            while place < book.years[i, since - 1]["in_use"]:
                kept, place = kept + held.reserves[place], place + 1
            reserves = pooled + kept * years[since]["dormant"]
        all_reserves = all_reserves + reserves
        accounts = accounts + larger(held.dormant_guarantee[since], reserves)
        if tops_up and exceeds(held.dormant_member[since], reserves):
            top_up = larger(held.dormant_member[since] - reserves, zero)
            pooled, top_ups = pooled + top_up, top_ups + top_up
        held.dormant_pooled[since] = pooled * growth
    return all_reserves, accounts - all_reserves, top_ups


def _top_up(sums: Sums, year: int, amount: Lanes, paths: Paths) -> Lanes:
    """Book a top-up of 1 January, and return its present value."""
    sums.top_ups[year] += amount
    return amount * paths.discount[year]


def _settle(sums: Sums, year: int, deficit: Lanes, discount: Lanes) -> Lanes:
    """Book a settlement, and return its present value."""
    sums.settlements[year] += deficit
    sums.discounted[year] += deficit * discount
    return deficit * discount


HELPERS = (
    *(_earned, _sums, _follow, _open, _quiet_years, _count, _pay_out, _factor, _worth, _with_later),
    *(_guarantees, _plain_years, _add, _exit_factors),
    *(_horizontal, _rate, _set_apart, _turnover, _dormant, _top_up, _settle),
)
