"""Random wages, prices and returns around a scenario's own assumptions.

Everything is a deviation of the logarithm from the assumption, so the assumption is the median.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tasks.engines.arrays import Array
from tasks.engines.monte_carlo import Draws

# The rows of a state, and by default the numbers of their random factors. Changing one changes
# every seed's results.
INFLATION, WAGES, RETURN = range(3)


class Dynamics(NamedTuple):
    """A first-order vector autoregression of inflation, wage growth and the return.

    `persistence` is by [this year's, last year's], and `shocks` is a square root, such as
    Cholesky's, of the covariance of the yearly surprises. `factors` are the draws that it weighs.
    """

    persistence: Array
    shocks: Array
    factors: tuple[int, int, int] = (INFLATION, WAGES, RETURN)


def deviations(dynamics: Dynamics, draws: Draws, known_years: int) -> Iterator[Array]:
    """Yield each year's deviations, by [inflation or wage growth or return, path].

    Wages and prices are observed in the first `known_years`, where only the return is drawn.
    """
    state = np.zeros((3, draws.paths))
    factors = (draws.normals(factor) for factor in dynamics.factors)
    for year, normals in enumerate(zip(*factors, strict=True)):
        # Not BLAS's product, whose last digit depends on its threads.
        state = np.einsum("ij,jp->ip", dynamics.persistence, state)
        state += np.einsum("ij,jp->ip", dynamics.shocks, np.array(normals))
        if year < known_years:
            state[:RETURN] = 0
        yield state
