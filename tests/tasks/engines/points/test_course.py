"""A drawn economy, and the points that it leads to on each path."""

import numpy as np
import pytest

from tasks.engines.monte_carlo import Draws
from tasks.engines.points.course import scheme_years
from tasks.engines.points.economy import Economy, Shock, Uncertainty
from tasks.engines.returns import Lognormal
from tests.support import checked


def test_surprises_have_their_stated_spread_persistence_and_correlation():
    """With 20,000 paths, each estimate has a standard error under 0.007."""
    draws, central = Draws(1, 20_000), Economy([0.02] * 3, [0.03] * 3)
    drawn = Uncertainty(Shock(0.01, -0.4), Shock(0.005), 0.5).around(central, draws, 3)
    _, second, third = np.log1p(np.broadcast_arrays(*drawn.inflation))
    returns = np.log(list(Lognormal([0.03] * 3, 0.1).growth(draws)))
    assert second.std() == pytest.approx(0.01, rel=0.02)
    assert np.polyfit(second, third, 1)[0] == pytest.approx(0.5, abs=0.025)
    assert np.corrcoef(second, returns[1])[0, 1] == pytest.approx(-0.4, abs=0.025)
    assert (np.log1p(drawn.wage_growth[1]) - second).std() == pytest.approx(0.005, rel=0.02)


def test_each_path_has_the_points_of_its_own_economy_projected_alone():
    job = checked("points-steered", "projection.indexation.purchase_price.no_cut=true").job
    projection = job.projection
    wages = np.random.default_rng(1).normal(0, 0.03, (24, 3))

    def course(growth):
        economy = Economy([0.0] * 24, list(growth))
        years = scheme_years(projection.membership, projection.levers, economy, job.basis)
        return np.array([*years[-1].valuation, years[-1].closing_liabilities])

    alone = np.transpose([course(path) for path in wages.T])
    assert course(wages) == pytest.approx(alone, rel=1e-11)
    assert np.ptp(alone, axis=1).all()
