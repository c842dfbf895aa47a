"""The Monte Carlo model of a plan. Arrays are by [year, path], from the valuation year on."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from tasks.engines.arrays import Array
from tasks.engines.guarantee.assets import insurer_rate
from tasks.engines.guarantee.growth import Rates, World, continuous
from tasks.engines.guarantee.ledger import employer_premiums
from tasks.engines.guarantee.members import Indices, summed
from tasks.engines.guarantee.plan import Plan
from tasks.engines.guarantee.premiums import Deposits
from tasks.engines.guarantee.rates import RatePaths
from tasks.engines.guarantee.simulation.book import Book, Courses, Turnover, books, courses
from tasks.engines.guarantee.simulation.passes import Part, Pass, pays_to_compile
from tasks.engines.guarantee.simulation.tables import Sums, market_table
from tasks.engines.guarantee.tariffs import InsurerRate, on_paths
from tasks.engines.guarantee.totals import Payments, Totals, payments, workers
from tasks.engines.monte_carlo import BLOCK, Draws, Progress
from tasks.engines.returns import Fund, fund_growth

# The members that a thread takes at once.
_CHUNK = 2_000


class Future(NamedTuple):
    """The continuous rates of some paths and of their cash, and the legal rates as published."""

    rates: Rates
    cash: Array
    legal_rate: Array


class PresentValue(NamedTuple):
    """The employer's discounted payments by [path]: in all, and if no more premiums were paid."""

    total: Array
    past_service: Array


class Outcome(NamedTuple):
    """The results of simulating a plan: its totals and the employer's payments on every path.

    `intrinsic_value` is the present value on the one path that has no volatility. `member_cost`
    is the mean present value and its standard error, by row of the member file.
    """

    totals: Totals
    payments: Payments
    legal_rate: Array
    present_value: PresentValue
    intrinsic_value: PresentValue
    member_cost: tuple[Array, Array]


class _Chunk(NamedTuple):
    """What a chunk of members adds on a block of paths: with all premiums, and with the past's.

    `premiums` are by [kind, year]: the employer's so far, then those of `_new_year_premiums`.
    """

    total: Part
    past_service: Part
    premiums: Array


@dataclass(frozen=True, kw_only=True)
class PlanRisk:
    """The Monte Carlo model of what a whole plan's guarantee costs the employer.

    The reserves earn the return of `fund`, or else the `tariff`, or else the thesis' rounded
    yield. `survival` gives, for some rows of the member file, the share alive by [row, year].
    """

    plan: Plan
    rates: RatePaths
    fund: Fund | None
    tariff: InsurerRate | None
    total_return: InsurerRate | None
    turnover: Turnover
    survival: Callable[[Indices], Array]

    @property
    def years(self) -> range:
        """The years of the results, from the valuation to the last payment.

        The rates run a year longer, since the last year's payments need its market.
        """
        return self.rates.years[:-1]

    def future(self, draws: Draws, *, volatile: bool = True) -> Future:
        """Simulate the market, and what each account earns on it."""
        rates = self.rates
        if not volatile:
            rates = replace(rates, market=rates.market.without_volatility())
        market, compounding, fund = rates.market, self.plan.compounding, self.fund
        years, later = zip(
            *rates.later_years(draws, equity=bool(fund and fund.equity)), strict=True
        )
        legal = np.array([now.rate for now in (rates.opening(draws.paths), *later[:-1])])
        yields = np.array([market.olo_yield(year) for year in years])
        if fund:
            credited = np.log([fund_growth(market, year, fund) for year in years])
        elif self.tariff is None:
            credited = continuous(np.array([insurer_rate(market, y) for y in years]), compounding)
        else:
            credited = continuous(on_paths(self.tariff, yields), compounding)
        shared = (
            yields * np.nan if self.total_return is None else on_paths(self.total_return, yields)
        )
        guaranteed = continuous(legal, compounding)
        return Future(
            rates=Rates(credited, continuous(shared, compounding), guaranteed, guaranteed),
            cash=np.array([market.cash_return(year) for year in years]),
            legal_rate=legal,
        )

    def simulate(
        self, earlier_top_ups: Array, paths: int, seed: int, threads: int, progress: Progress
    ) -> Outcome:
        """Value every member on every path, a block of paths and a chunk of members at a time.

        The path with no volatility is valued along with each block, as its last.
        """
        years, members = len(self.years), self.plan.members
        staying = np.flatnonzero(members.paid >= self.years[0])
        ordered = staying[np.argsort(members.paid[staying], kind="stable")]
        chunks = [ordered[start : start + _CHUNK] for start in range(0, len(ordered), _CHUNK)]
        inner_loops = sum(self.plan.horizontal) + self._has_dormant
        native = pays_to_compile(members.paid[staying] - self.years[0] + 1, paths, inner_loops)
        certain = self.future(Draws(seed, 1), volatile=False)
        totals = Totals(*np.empty((len(Totals._fields), years, paths)))
        paid, legal_rate = Payments(*np.empty((3, years, paths))), np.empty((years, paths))
        present_value, moments = np.empty((2, paths)), np.zeros((2, len(members.row)))
        with workers(threads) as pool:
            for first in range(0, paths, BLOCK):
                block = slice(first, min(first + BLOCK, paths))
                future = self.future(Draws(seed, block.stop - first, first // BLOCK))
                rates = Rates._make(map(np.hstack, zip(future.rates, certain.rates, strict=True)))
                world, cash = self.plan.world(rates), np.hstack([future.cash, certain.cash])
                table = market_table(world, cash, block.stop - first)
                sweep = Pass.over(table, with_surplus=bool(world.assets), native=native)
                parts = pool.map(partial(self._value, world, sweep, earlier_top_ups), chunks)
                sums: list[Array] = []
                for done, (chunk, part) in enumerate(zip(chunks, parts, strict=True), 1):
                    moments[:, chunk] += part.total.moments
                    _accumulate(sums, [part.total.sums, part.past_service.sums, part.premiums])
                    progress((first + (block.stop - first) * done / len(chunks)) / paths)
                total, past_service = (sweep.sums(tiles, years) for tiles in sums[:2])
                (due, value), (_, past_value) = (
                    self._paid(each, world, cash) for each in (total, past_service)
                )
                found = (*_totals(total, sums[2]), *due)
                for whole, own in zip((*totals, *paid), found, strict=True):
                    whole[:, block] = own[:, :-1]
                legal_rate[:, block] = future.legal_rate
                present_value[:, block] = value[:-1], past_value[:-1]
        mean, square = moments / paths
        return Outcome(
            totals=totals,
            payments=paid,
            legal_rate=legal_rate,
            present_value=PresentValue(*present_value),
            intrinsic_value=PresentValue(value[-1:], past_value[-1:]),
            member_cost=(mean, np.sqrt(np.maximum(square - mean**2, 0) / (paths - 1))),
        )

    @property
    def _has_dormant(self) -> bool:
        """Whether turnover leaves dormant members."""
        return self.turnover.rate > 0 and self.turnover.transfer_share < 1

    def _value(self, world: World, sweep: Pass, earlier_top_ups: Array, chunk: Indices) -> _Chunk:
        """Value one chunk of members on one block of paths."""
        members, alive = self.plan.members.take(chunk), self.survival(chunk)

        def laid_out(deposits: Deposits) -> tuple[Courses, tuple[Book, Book, Book]]:
            """The members' courses and books, with these deposits."""
            top_ups, turnover = earlier_top_ups[chunk], self.turnover
            return (
                courses(world, members, deposits, top_ups=top_ups, alive=alive, turnover=turnover),
                books(self.plan, world, members, deposits, has_dormant=self._has_dormant),
            )

        deposits = self.plan.premiums.deposits(members)
        who, accounts = laid_out(deposits)
        return _Chunk(
            total=sweep.value(who, accounts, past_only=False),
            past_service=sweep.value(*laid_out(deposits.due_before(self.years[0])), past_only=True),
            premiums=np.array(
                [_expected_premiums(who, deposits, self.years), *_new_year_premiums(who, accounts)]
            ),
        )

    def _paid(self, sums: Sums, world: World, cash: Array) -> tuple[Payments, Array]:
        """The employer's payments after any free reserve, and their present value by [path]."""
        due = payments(sums.top_ups, sums.settlements, sums.surplus, world, self.plan.free_reserve)
        unmet = due.settlements / np.where(sums.settlements > 0, sums.settlements, 1)
        discount = np.exp(cash - cash.cumsum(axis=0))
        return due, (sums.discounted * unmet + due.top_ups * discount).sum(axis=0)


def _accumulate(sums: list[Array], parts: list[Array]) -> None:
    """Add each of the parts to its sum, in place. The first parts become the sums."""
    for ours, part in zip(sums, parts, strict=False):
        ours += part
    sums += parts[len(sums) :]


def _totals(sums: Sums, premiums: Array) -> Totals:
    """The totals of a block, with the members who left by turnover counted in."""
    so_far, to_reserves, to_guarantee = premiums[..., None]
    guarantee = sums.employer + sums.member + sums.left_employer + sums.left_member
    return Totals(
        reserves=sums.reserves + sums.left_reserves,
        employer_guarantee=sums.employer + sums.left_employer,
        member_guarantee=sums.member + sums.left_member,
        deficit=sums.deficit + sums.left_deficit,
        closing_reserves=sums.reserves + sums.left_reserves - to_reserves,
        closing_guarantee=guarantee - to_guarantee - sums.special_rise,
        closing_deficit=sums.closing_deficit + sums.left_deficit,
        premiums=np.broadcast_to(so_far, sums.reserves.shape),
        top_ups=sums.top_ups,
        settlements=sums.settlements,
        surplus=sums.surplus,
    )


def _new_year_premiums(who: Courses, accounts: tuple[Book, Book, Book]) -> tuple[Array, Array]:
    """What each 1 January's premiums add to the reserves, and on plain days to the guarantee."""
    reserves, employer, member = (book.years["premium"] * who.years["active"] for book in accounts)
    return reserves.sum(axis=0), (employer + member).sum(axis=0, where=~who.years["special"])


def _expected_premiums(who: Courses, deposits: Deposits, years: range) -> Array:
    """The employer's gross premiums so far for those in the plan on each 1 January, by [year]."""
    chances, with_the_day = who.years, employer_premiums(deposits, years, len(who.members)).T
    on_the_day = np.flatnonzero((deposits.time % 1 == 0) & (deposits.time >= years[0]))
    member, year = deposits.member[on_the_day], deposits.time[on_the_day].astype(int) - years[0]
    before = with_the_day - summed(member, year, deposits.gross[0, on_the_day], with_the_day.shape)
    left = chances["transfers"] * before + np.cumsum(chances["dormant"] * before, axis=1)
    present = np.arange(len(years)) <= who.members["paid"][:, None]
    each = chances["active"] * with_the_day + chances["alive"] * left
    expected: Array = (each * present).sum(axis=0)
    return expected
