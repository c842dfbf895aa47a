"""The returns of a fund that holds further classes, such as real estate, or meets a stated shock.

A further class is lognormal like the equity index: its mean growth is that of cash times
exp(premium). Arrays are by [path].
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from tasks.engines.arrays import Array, total
from tasks.engines.market import Market
from tasks.engines.monte_carlo import Draws
from tasks.engines.returns import Invested, fund_growth

# The market's own risk factors come first, so adding a class changes none of their draws.
_FIRST_FACTOR = 100
# The short rate's shock and equity's lead the matrix of correlations.
MARKET_SHOCKS = 2
_ROUNDING = 1e-10


class Holding(NamedTuple):
    """A further class in a fund: its share of the assets and its law. `stream` picks its draws."""

    name: str
    share: float
    premium: float
    volatility: float
    stream: int


def equity_rate_correlation(market: Market) -> float:
    """The correlation of a year's equity shock with the shock of its closing short rate.

    It is a little less than that of their monthly steps, whose effect on the rate decays.
    """
    return float(market.cholesky[2, 0])


def loadings(correlations: Array) -> Array | None:
    """The weights that give each further class its shock, or None if no such shocks can exist.

    A row weighs the short rate's shock, equity's, and then an independent normal for each class.
    It is the regression on the first two, with the Cholesky factor of what they leave unexplained.
    """
    if np.linalg.eigvalsh(correlations)[0] < -_ROUNDING:
        return None
    given, further = slice(MARKET_SHOCKS), slice(MARKET_SHOCKS, None)
    slopes = correlations[further, given] @ np.linalg.pinv(correlations[given, given])
    unexplained = correlations[further, further] - slopes @ correlations[given, further]
    # The addition lets a correlation of exactly 1 through.
    own = np.linalg.cholesky(unexplained + 100 * _ROUNDING * np.eye(len(slopes)))
    return np.hstack([slopes, own])


class Diversified(NamedTuple):
    """A fund's cash, bonds and equity together with its further classes, rebalanced each year.

    Attributes:
        core: The market, and the shares of all assets that are in its three classes.
        loadings: By [holding, shock], as `loadings` gives them.
        shocks: The one-off change of each class's value, by the year's number from 0 and by name.
    """

    core: Invested
    holdings: Sequence[Holding]
    loadings: Array
    shocks: Mapping[int, Mapping[str, float]]

    def growth(self, draws: Draws) -> Iterator[Array]:
        """Yield one plus each year's return, by [path], without end."""
        market, fund = self.core.market, self.core.fund
        # The first factor alone decides the closing short rate.
        rate_shocks = draws.normals(0)
        streams = [draws.normals(_FIRST_FACTOR + each.stream) for each in self.holdings]
        for number, year in zip(count(), market.simulate(draws, equity=True, june=False)):
            shock = self.shocks.get(number, {})
            shocked = fund._replace(
                cash=fund.cash * (1 + shock.get("cash", 0)),
                bonds=fund.bonds * (1 + shock.get("bonds", 0)),
                equity=fund.equity * (1 + shock.get("equity", 0)),
            )
            growth, cash = fund_growth(market, year, shocked), market.cash_return(year)
            normals = [next(rate_shocks), year.equity_shock, *map(next, streams)]
            for each, weights in zip(self.holdings, self.loadings, strict=True):
                normal = total(w * z for w, z in zip(weights, normals, strict=True))
                excess = each.premium + each.volatility * normal - each.volatility**2 / 2
                growth += each.share * (1 + shock.get(each.name, 0)) * np.exp(cash + excess)
            yield growth
