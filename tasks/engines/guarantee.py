"""The article 24 guarantee on a career of unit premiums: parts II and III of Xhaët (2020).

Arrays are by [year, path]. Amounts are in yearly premiums, on 1 January after that day's
premium. They have one more row than the growth factors: the day of retirement.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar, Literal, NamedTuple

import numpy as np

from tasks.engines import legal_rate
from tasks.engines.arrays import Array
from tasks.engines.market import Market, MarketPaths
from tasks.engines.monte_carlo import Draws, Threshold

OLO_MATURITY = 10
# Section 2.1: the insurer credits the 10-year yield, rounded down to this step.
INSURER_STEP = 0.0025


class Fund(NamedTuple):
    cash: float
    bonds: float
    equity: float
    bond_maturity: int | None


def horizontal(growth: Array) -> Array:
    """Equations 10 and 24: each premium keeps the growth of the year in which it was paid."""
    years = len(growth)
    premiums = np.ones_like(growth)
    total = np.ones((years + 1, *growth.shape[1:]))
    for year in range(1, years + 1):
        premiums[:year] *= growth[:year]
        total[year] = premiums[: year + 1].sum(axis=0)
    return total


def vertical(growth: Array) -> Array:
    """Equations 20 and 27: each year's growth applies to all that has been paid."""
    years = len(growth)
    total = np.ones((years + 1, *growth.shape[1:]))
    for year in range(1, years + 1):
        total[year] = total[year - 1] * growth[year - 1] + (year < years)
    return total


def fund_growth(market: Market, paths: MarketPaths, fund: Fund) -> Array:
    """Equation 17: the weights are restored each year."""
    cash_return = market.cash_return(paths)
    growth = fund.cash * np.exp(cash_return)
    if fund.bond_maturity:
        growth += fund.bonds * np.exp(market.bond_return(paths, fund.bond_maturity))
    if paths.equity_shock is not None:
        growth += fund.equity * np.exp(market.equity_return(cash_return, paths.equity_shock))
    return growth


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

    def simulate(self, draws: Draws) -> tuple[Array, Array, Array]:
        """Reserves, guarantee and legal rate."""
        paths = self.market.simulate(
            draws,
            len(self.years) - 1,
            equity=bool(self.fund and self.fund.equity),
            june=self.average_until == "june",
        )
        rates, _ = legal_rate.legal_rates(self._average_yields(paths), self.rules)
        accumulate = horizontal if self.method == "horizontal" else vertical
        return self._reserves(paths), accumulate(self._growth(rates[:-1])), rates

    def metrics(self, year: int, states: Sequence[Array]) -> Iterator[tuple[str, Array]]:
        reserves, guarantee, rate = states
        account = np.maximum(reserves, guarantee)
        deficit = account - reserves
        premiums = min(year + 1, self.years[-1]) - self.years[0]
        yield "reserves", reserves
        yield "guarantee", guarantee
        yield "deficit", deficit
        yield "funding_level", reserves / account  # Equation 28
        yield "extra_cost", deficit / premiums  # Equation 29
        yield "account", account
        yield "legal_rate", rate
        yield "employer_payment", deficit if year == self.years[-1] else np.zeros_like(deficit)

    def _growth(self, rate: Array) -> Array:
        return np.exp(rate) if self.compounding == "continuous" else 1 + rate

    def _reserves(self, paths: MarketPaths) -> Array:
        if self.fund:
            return vertical(fund_growth(self.market, paths, self.fund))
        olo = self.market.short_rate.zero_rate(OLO_MATURITY, paths.short_rate[:-1])
        return horizontal(self._growth(legal_rate.round_down(olo, INSURER_STEP)))

    def _average_yields(self, paths: MarketPaths) -> Array:
        def sums(short_rates: Array, months: int) -> Array:
            # The yield is affine in the short rate, so it maps mean to mean.
            future = months * self.market.short_rate.zero_rate(OLO_MATURITY, short_rates / months)
            past = self.past_yields[:, :months].sum(axis=1, keepdims=True)
            return np.concatenate([np.broadcast_to(past, (len(past), future.shape[1])), future])

        early, months = paths.sum_before_june, legal_rate.MONTHS_BEFORE_JUNE
        return legal_rate.averages(
            sums(paths.yearly_sum, 12), None if early is None else sums(early, months)
        )
