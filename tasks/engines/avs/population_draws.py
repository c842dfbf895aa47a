"""The population scenario that each path of a simulation follows."""

import numpy as np

from tasks.engines.arrays import Array
from tasks.engines.monte_carlo import Draws

# The number of the random factor, after those of the economy. Changing it changes every result.
POPULATION = 3


def populations(weights: Array, draws: Draws) -> np.ndarray:
    """The population scenario of each path, as an index into its probabilities `weights`."""
    from scipy.special import ndtr  # Slow to import, and no other model needs it.

    edges = np.cumsum(weights)[:-1] / weights.sum()
    return np.asarray(np.searchsorted(edges, ndtr(next(draws.normals(POPULATION))), side="right"))
