"""A whole plan on simulated markets. Arrays are by [year, path], from the valuation year on."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from tasks.engines.arrays import Array
from tasks.engines.guarantee.accounts import Growth, by_value
from tasks.engines.guarantee.assets import insurer_rate
from tasks.engines.guarantee.ledger import Book, Ledger, NewYear, World
from tasks.engines.guarantee.members import Indices, Members, with_turnover
from tasks.engines.guarantee.plan import Plan, continuous
from tasks.engines.guarantee.rates import RatePaths
from tasks.engines.guarantee.screening import cushion, member_share
from tasks.engines.guarantee.totals import Totals, add_up, free_reserve, workers
from tasks.engines.monte_carlo import BLOCK, Draws, Progress
from tasks.engines.returns import Fund, fund_growth

# Members valued at once: with a block of paths, each array then takes 20 MB.
_CHUNK = 500


class Turnover(NamedTuple):
    """The share of active members who leave each year, and the share of those who transfer."""

    rate: float
    transfer_share: float


class Outcome(NamedTuple):
    """The results of simulating a plan: its totals and the employer's payments on every path.

    `member_cost` is the mean present value and its standard error, by row of the member file.
    """

    totals: Totals
    legal_rate: Array
    free_reserve: Array
    employer_payment: Array
    present_value: Array
    member_cost: tuple[Array, Array]


class _Part(NamedTuple):
    """What one chunk of members adds to the outcome, on one block of paths."""

    totals: Totals
    discounted: Array
    rows: Indices
    cost_moments: Array


@dataclass(frozen=True, kw_only=True)
class PlanRisk:
    """The Monte Carlo model of what a whole plan's guarantee costs the employer.

    `survival` gives, for some rows of the member file, the share alive by [row, year]. Without
    `yearly_balances`, accounts are valued on 1 January only where a top-up can arise.
    """

    plan: Plan
    rates: RatePaths
    fund: Fund | None
    turnover: Turnover | None
    survival: Callable[[Indices], Array]
    yearly_balances: bool

    @property
    def years(self) -> range:
        """The years of the results, from the valuation to the last payment.

        The rates run a year longer, since the last year's payments need its market.
        """
        return self.rates.years[:-1]

    def simulate(
        self, earlier_top_ups: Array, paths: int, seed: int, threads: int, progress: Progress
    ) -> Outcome:
        """Value every member on every path, a block of paths and a chunk of members at a time."""
        years, members = self.years, self.plan.members
        staying = np.flatnonzero(members.paid >= years[0])
        ordered = staying[np.argsort(members.paid[staying], kind="stable")]
        size = _CHUNK // 40 if self.turnover else _CHUNK
        chunks = [ordered[start : start + size] for start in range(0, len(ordered), size)]
        totals, moments = Totals.zeros(len(years), paths), np.zeros((2, len(members.row)))
        legal_rate, level, payment = np.zeros((3, len(years), paths))
        present_value = np.zeros(paths)
        with workers(threads) as pool:
            for first in range(0, paths, BLOCK):
                block = slice(first, min(first + BLOCK, paths))
                draws = Draws(seed, block.stop - first, first // BLOCK)
                world, cash, legal_rate[:, block] = self.world(draws)
                value = partial(
                    self._value, earlier_top_ups, world, cash, cushion(self.plan, world)
                )
                summed, discounted = (
                    Totals.zeros(len(years), draws.paths),
                    np.zeros((len(years), draws.paths)),
                )
                for done, part in enumerate(pool.map(value, chunks), 1):
                    summed.add(part.totals)
                    discounted += part.discounted
                    moments[:, part.rows] += part.cost_moments
                    progress((first + draws.paths * done / len(chunks)) / paths)
                totals.add(summed, block)
                due = summed.settlements
                if world.assets:
                    opening = self.plan.opening_free_reserve
                    level[:, block], used = free_reserve(
                        summed, years, world.assets, years[0], opening
                    )
                    discounted *= 1 - used / np.where(due > 0, due, 1)
                    due = due - used
                payment[:, block] = due + summed.top_ups
                top_ups = summed.top_ups * np.exp(-cash.accrued(np.array(years, float)))
                present_value[block] = (discounted + top_ups).sum(axis=0)
        mean, square = moments / paths
        error = np.sqrt(np.maximum(square - mean**2, 0) / (paths - 1))
        return Outcome(
            totals=totals,
            legal_rate=legal_rate,
            free_reserve=level,
            employer_payment=payment,
            present_value=present_value,
            member_cost=(mean, error),
        )

    def world(self, draws: Draws) -> tuple[World, Growth, Array]:
        """Simulate the market: return the accounts' growth, that of cash, and the legal rates."""
        market, rates = self.rates.market, [self.rates.opening(draws.paths).rate]
        returns, cash = [], []
        for year, now in self.rates.later_years(draws, equity=bool(self.fund and self.fund.equity)):
            if self.fund:
                returns.append(np.log(fund_growth(market, year, self.fund)))
            else:
                returns.append(continuous(insurer_rate(market, year), self.plan.compounding))
            cash.append(market.cash_return(year))
            rates.append(now.rate)
        legal, start = np.array(rates[:-1]), self.rates.years[0]
        guaranteed = continuous(legal, self.plan.compounding)
        world = self.plan.world(np.array(returns), guaranteed, guaranteed, deterministic=False)
        return world, Growth(start, np.array(cash), False, start), legal

    def _value(
        self, earlier_top_ups: Array, world: World, cash: Growth, cushions: Array, chunk: Indices
    ) -> _Part:
        """Value one chunk of members on one block of paths."""
        years, members = self.years, self.plan.members.take(chunk)
        if self.turnover:
            members = with_turnover(members, years[0] + 1, *self.turnover)
        book = Book(members, self.plan.premiums.deposits(members), world)
        weights = members.weight[:, None] * self.survival(members.row)
        paths, earlier = len(cushions), earlier_top_ups[members.row]
        at_risk = (
            np.full(paths, True)
            if self.yearly_balances
            else cushions < member_share(book, world, years[0], earlier)
        )
        totals, discounted = Totals.zeros(len(years), paths), np.zeros((len(years), paths))
        rows, owner = np.unique(members.row, return_inverse=True)
        moments = np.zeros((2, len(rows)))
        for chosen, until in ((at_risk, years[-1]), (~at_risk, years[0])):
            if not (which := np.flatnonzero(chosen)).size:
                continue
            ledger, discount = Ledger(book, world.on(which), earlier), cash.on(which)
            top_ups: list[tuple[Indices, Array]] = []
            states = _noting_top_ups(ledger.new_years(until), weights, discount, top_ups)
            part, cost = add_up(book, ledger, states, years, weights, len(which))
            totals.add(part, which)
            discounted[:, which] = _discount(cost, members, discount)
            for topped, amounts in top_ups:
                cost[topped] += amounts
            by_row = (owner == np.arange(len(rows))[:, None]) @ cost if self.turnover else cost
            order = slice(None) if self.turnover else owner
            moments[:, order] += by_row.sum(axis=1), np.einsum("mp,mp->m", by_row, by_row)
        return _Part(totals, discounted, rows, moments)


def _noting_top_ups(
    states: Iterator[NewYear], weights: Array, cash: Growth, noted: list[tuple[Indices, Array]]
) -> Iterator[NewYear]:
    """Yield `states` unchanged, and append the present value of their top-ups to `noted`."""
    for state in states:
        topped = np.flatnonzero(state.top_up.any(axis=1))
        if state.year >= cash.first_year and topped.size:
            rows = state.rows[topped]
            factor = weights[rows, state.year - cash.first_year, None] * np.exp(
                -cash.accrued(np.array([float(state.year)]))
            )
            noted.append((rows, state.top_up[topped] * factor))
        yield state


def _discount(settled: Array, members: Members, cash: Growth) -> Array:
    """Discount each settlement in place, and return their sums by [year, path]."""
    sums = np.zeros_like(cash.rates)
    for time, rows in by_value(members.paid):
        settled[rows] *= np.exp(-cash.accrued(np.array([time])))
        sums[int(time) - cash.first_year] += settled[rows].sum(axis=0)
    return sums
