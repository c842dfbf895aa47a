from itertools import islice

import numpy as np
import pytest
from scipy.linalg import solve_discrete_lyapunov

from tasks.engines.dynamics import Dynamics, deviations
from tasks.engines.monte_carlo import Draws

DYNAMICS = Dynamics(
    persistence=np.array([[0.5, -0.3, 0], [0.4, 0.5, 0], [0, 0, 0]]),
    shocks=np.array([[1, 0, 0], [0.3, 0.8, 0], [-0.4, 0.2, 1]]),
)


def test_the_long_run_covariance_solves_lyapunovs_equation():
    """On 20,000 paths a covariance near 1.5 has a standard error of 0.015."""
    [late] = islice(deviations(DYNAMICS, Draws(1, 20_000), 0), 20, 21)
    exact = solve_discrete_lyapunov(DYNAMICS.persistence, DYNAMICS.shocks @ DYNAMICS.shocks.T)
    assert np.cov(late) == pytest.approx(exact, abs=0.05)


def test_observed_wages_and_prices_do_not_deviate():
    first, second = islice(deviations(DYNAMICS, Draws(1, 100), known_years=1), 2)
    assert not first[:2].any()
    assert first[2].all()
    assert second.all()
