"""Random wages, prices and returns around a scenario's own assumptions.

Everything is a deviation of the logarithm from the assumption, so the assumption is the median.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tasks.engines.arrays import Array
from tasks.engines.monte_carlo import Draws

# The numbers of the random factors. Changing one changes every seed's results.
INFLATION, WAGES, RETURN, POPULATION = range(4)


class Dynamics(NamedTuple):
    """A first-order vector autoregression of inflation, wage growth and the return.

    `persistence` is by [this year's, last year's], and `shocks` is the Cholesky factor of the
    covariance of the yearly surprises.
    """

    persistence: Array
    shocks: Array


def deviations(dynamics: Dynamics, draws: Draws, known_years: int) -> Iterator[Array]:
    """Yield each year's deviations, by [inflation or wage growth or return, path].

    Wages and prices are observed in the first `known_years`, where only the return is drawn.
    """
    state = np.zeros((3, draws.paths))
    factors = (draws.normals(factor) for factor in (INFLATION, WAGES, RETURN))
    for year, normals in enumerate(zip(*factors, strict=True)):
        # Not BLAS's product, whose last digit depends on its threads.
        state = np.einsum("ij,jp->ip", dynamics.persistence, state)
        state += np.einsum("ij,jp->ip", dynamics.shocks, np.array(normals))
        if year < known_years:
            state[:RETURN] = 0
        yield state


def populations(weights: Array, draws: Draws) -> np.ndarray:
    """The population scenario of each path, as an index into its probabilities `weights`."""
    from scipy.special import ndtr  # Slow to import, and no other model needs it.

    edges = np.cumsum(weights)[:-1] / weights.sum()
    return np.asarray(np.searchsorted(edges, ndtr(next(draws.normals(POPULATION))), side="right"))
