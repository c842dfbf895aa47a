"""The article 24 guarantee on a career of unit premiums: parts II and III of Xhaët (2020).

Arrays are by [path]. Amounts are in yearly premiums, each paid on 1 January.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import ClassVar, Literal, NamedTuple

import numpy as np

from tasks.engines import legal_rate
from tasks.engines.arrays import Array
from tasks.engines.legal_rate import MONTHS_BEFORE_JUNE
from tasks.engines.market import Market, MarketYear
from tasks.engines.monte_carlo import Draws, Threshold, in_order

OLO_MATURITY = 10
# Section 2.1: the insurer credits the 10-year yield, rounded down to this step.
INSURER_STEP = 0.0025


class Fund(NamedTuple):
    cash: float
    bonds: float
    equity: float
    bond_maturity: int | None


class Horizontal:
    """Equations 10 and 24: each premium keeps the growth of the year in which it was paid."""

    def __init__(self) -> None:
        self._premiums: list[tuple[Array, Array]] = []

    def add_year(self, growth: Array) -> Array:
        """Pay a premium, and return what all are worth a year later."""
        self._premiums.append((np.ones_like(growth), growth))
        total = np.zeros_like(growth)
        for worth, own_growth in self._premiums:
            worth *= own_growth
            total += worth
        return total


class Vertical:
    """Equations 20 and 27: each year's growth applies to all that has been paid."""

    def __init__(self) -> None:
        self._total: Array = np.zeros(1)

    def add_year(self, growth: Array) -> Array:
        """Pay a premium, and return what all are worth a year later."""
        self._total = (self._total + 1) * growth
        return self._total


def fund_growth(market: Market, year: MarketYear, fund: Fund) -> Array:
    """Equation 17: the weights are restored each year."""
    cash_return = market.cash_return(year)
    growth = fund.cash * np.exp(cash_return)
    if fund.bond_maturity:
        growth += fund.bonds * np.exp(market.bond_return(year, fund.bond_maturity))
    if year.equity_shock is not None:
        growth += fund.equity * np.exp(market.equity_return(cash_return, year.equity_shock))
    return growth


def _floor_first(reserves: Array, guarantee: Array) -> tuple[Array, Array, int]:
    """Where most paths share the lowest guarantee, put them first, in order of their reserves.

    On those paths every metric is monotonic in the reserves, so one sort serves for all.
    """
    lowest = guarantee.min()
    others = np.flatnonzero(guarantee != lowest)
    at_floor = len(guarantee) - len(others)
    if at_floor <= len(others):
        return reserves, guarantee, 0
    tied = np.sort(np.delete(reserves, others))
    return (
        np.append(tied, reserves[others]),
        np.append(np.full(at_floor, lowest), guarantee[others]),
        at_floor,
    )


def _next_year(
    rule: legal_rate.Rule, average: Array, previous_result: Array, previous_rate: Array
) -> tuple[Array, Array]:
    """The unrounded result and the legal rate."""
    result = np.broadcast_to(rule.share * average, previous_rate.shape)
    rate = legal_rate.next_rate(result, rule, previous_result, previous_rate)
    return result if rule.real_result is None else np.full_like(rate, rule.real_result), rate


@dataclass(frozen=True)
class Career:
    """`years` and `rules` include the year of retirement. With no fund, it is Branch 21.

    `past_yields` are the OLO yields by [year, month] of the three years before the first.
    """

    years: range
    market: Market
    fund: Fund | None
    method: Literal["horizontal", "vertical"]
    compounding: Literal["annual", "continuous"]
    rules: Sequence[legal_rate.Rule]
    average_until: legal_rate.AverageUntil
    past_yields: Array

    states: ClassVar[int] = 3
    thresholds: ClassVar[Mapping[str, Sequence[Threshold]]] = {
        "extra_cost": [Threshold(level) for level in (0.01, 0.025, 0.05, 0.1, 0.2, 0.3)],
        "funding_level": [Threshold(1, above=False)],
        "legal_rate": [Threshold(0.0175), Threshold(0.025)],
    }

    def simulate(self, draws: Draws) -> Iterator[tuple[Array, Array, Array]]:
        """Reserves, guarantee and legal rate on each 1 January, after that day's premium."""
        market_years = self.market.simulate(
            draws, equity=bool(self.fund and self.fund.equity), june=self.average_until == "june"
        )
        average = legal_rate.MovingAverage(self.past_yields, self.average_until)
        assets = Vertical() if self.fund else Horizontal()
        liability = Horizontal() if self.method == "horizontal" else Vertical()
        # NaN is near nothing, so no clause holds the first year's rate.
        result = rate = np.full(draws.paths, np.nan)
        result, rate = _next_year(self.rules[0], average.value(), result, rate)
        yield np.ones(draws.paths), np.ones(draws.paths), rate
        for year, rule, past in zip(self.years[1:], self.rules[1:], market_years, strict=False):
            premium = year < self.years[-1]
            reserves = assets.add_year(self._asset_growth(past)) + premium
            guarantee = liability.add_year(self._legal_growth(rate)) + premium
            average.add_year(*self._olo_sums(past))
            result, rate = _next_year(rule, average.value(), result, rate)
            yield reserves, guarantee, rate

    def metrics(self, year: int, states: Sequence[Array]) -> Iterator[tuple[str, Array]]:
        reserves, guarantee, rate = states
        reserves, guarantee, at_floor = _floor_first(reserves, guarantee)
        account = np.maximum(reserves, guarantee)
        deficit = account - reserves
        deficit[:at_floor] = deficit[:at_floor][::-1]
        # Sorted once, for the three metrics that are multiples of it.
        deficit = in_order(deficit)
        premiums = min(year + 1, self.years[-1]) - self.years[0]
        yield "reserves", reserves
        yield "guarantee", guarantee
        yield "deficit", deficit
        yield "funding_level", reserves / account  # Equation 28
        yield "extra_cost", deficit / premiums  # Equation 29
        yield "account", account
        yield "legal_rate", rate
        yield "employer_payment", deficit if year == self.years[-1] else np.zeros_like(deficit)

    def _asset_growth(self, year: MarketYear) -> Array:
        if self.fund:
            return fund_growth(self.market, year, self.fund)
        olo = self.market.short_rate.zero_rate(OLO_MATURITY, year.opening_rate)
        credited = legal_rate.to_step(olo, INSURER_STEP, down=True)
        return np.exp(credited) if self.compounding == "continuous" else 1 + credited

    def _legal_growth(self, rate: Array) -> Array:
        if self.compounding == "annual":
            return 1 + rate
        # Often most paths are at the floor, and exp is dear.
        lowest = rate.min(keepdims=True)
        return np.exp(rate, out=np.full_like(rate, np.exp(lowest)), where=rate != lowest)

    def _olo_sums(self, year: MarketYear) -> tuple[Array, Array | None]:
        olo = partial(self.market.short_rate.zero_rate, OLO_MATURITY)
        early = year.sum_before_june
        return olo(year.yearly_sum, 12), None if early is None else olo(early, MONTHS_BEFORE_JUNE)
