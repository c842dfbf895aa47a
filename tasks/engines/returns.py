"""What a fund's assets earn: each year's growth factor, by [path]."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from tasks.engines.arrays import Array
from tasks.engines.market import Market, MarketYear
from tasks.engines.monte_carlo import Draws


class Fund(NamedTuple):
    """A fund's shares of cash, bonds and equity, and the maturity of its bonds in years."""

    cash: float
    bonds: float
    equity: float
    bond_maturity: int | None


def fund_growth(market: Market, year: MarketYear, fund: Fund) -> Array:
    """One plus a fund's return in one year of the market (Xhaët, equation 17).

    The weights are restored at the start of each year.
    """
    cash_return = market.cash_return(year)
    growth = fund.cash * np.exp(cash_return)
    if fund.bond_maturity:
        growth += fund.bonds * np.exp(market.bond_return(year, fund.bond_maturity))
    if year.equity_shock is not None:
        growth += fund.equity * np.exp(market.equity_return(cash_return, year.equity_shock))
    return growth


class Lognormal(NamedTuple):
    """Yearly returns that are lognormal and independent of each other.

    The means, one for each year, and the volatility are those of the return itself, not of its
    logarithm.
    """

    means: Sequence[float]
    volatility: float = 0.0

    def growth(self, draws: Draws) -> Iterator[Array]:
        """Yield one plus each year's return, by [path]."""
        for mean, normal in zip(self.means, draws.normals(0), strict=False):
            variance = math.log1p((self.volatility / (1 + mean)) ** 2)
            yield (1 + mean) * np.exp(math.sqrt(variance) * normal - variance / 2)


class Invested(NamedTuple):
    """The returns of a fund that is invested in a simulated market.

    Each year's growth is divided by `deflator`, to give returns net of a revaluation.
    """

    market: Market
    fund: Fund
    deflator: float = 1.0

    def growth(self, draws: Draws) -> Iterator[Array]:
        """Yield one plus each year's return, by [path], without end."""
        for year in self.market.simulate(draws, equity=self.fund.equity > 0, june=False):
            yield fund_growth(self.market, year, self.fund) / self.deflator


class Returns(Protocol):
    """Any law of a fund's yearly returns."""

    def growth(self, draws: Draws) -> Iterator[Array]:
        """Yield one plus each year's return, by [path]."""
