"""The law of a further asset class's return."""

import numpy as np
import pytest

from tasks.engines.asset_classes import Diversified, Holding, equity_rate_correlation, loadings
from tasks.engines.market import Equity, Market, Vasicek
from tasks.engines.monte_carlo import Draws
from tasks.engines.returns import Fund, Invested


def test_the_classes_have_their_volatilities_and_correlations():
    """Within four standard errors, which are under 1 / √paths for a correlation."""
    market = Market(Vasicek(0.01, 0.02, 0.15, 0.01), Equity(0.16, -0.4, 0.04))
    draws, rho = Draws(seed=1, paths=40_000), equity_rate_correlation(market)
    wanted = np.array(
        [[1, rho, -0.3, 0.2], [rho, 1, 0.5, 0.1], [-0.3, 0.5, 1, 0.4], [0.2, 0.1, 0.4, 1]]
    )
    year = next(market.simulate(draws, equity=True, june=False))
    excess = []
    for share in (1.0, 0.0):
        holdings = [Holding("a", share, 0.02, 0.08, 0), Holding("b", 1 - share, 0.01, 0.03, 1)]
        fund = Diversified(Invested(market, Fund(0, 0, 0, None)), holdings, loadings(wanted), {})
        excess.append(np.log(next(fund.growth(draws))) - market.cash_return(year))
    found = np.corrcoef([year.closing_rate, year.equity_shock, *excess])
    assert found == pytest.approx(wanted, abs=4 / 200)
    assert np.std(excess, axis=1) == pytest.approx([0.08, 0.03], rel=4 / 283)
