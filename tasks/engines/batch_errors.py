"""Each batch of paths' part in the sampling error of a statistic; see `schemas.noise`.

To first order a statistic's error is the mean over the paths of its influence function. That is
the value itself for a mean, whether it lies beyond the edge for a percentile or a probability,
and its excess over the edge for an expected shortfall. Path i belongs to batch i mod `BATCHES`.
"""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from schemas.noise import BATCHES, in_steps
from tasks.engines.arrays import Array
from tasks.engines.monte_carlo import Influence, Statistic

# An error below this share of its figure is that of rounding.
_ROUNDING = 1e-12
# Paths are counted in tiles that fit the cache, with few enough rows to be summed in a byte.
_WIDTH, _ROWS = 16 * BATCHES, 32
# The batch errors add up to zero, which takes one degree of freedom.
_UNBIASED = math.sqrt(BATCHES / (BATCHES - 1))


def batch_errors(sample: Array, statistics: Sequence[Statistic]) -> NDArray[np.int16]:
    """The batch errors of a sample's statistics as they are stored, by [statistic, batch]."""
    shares, counted = np.zeros((len(statistics), BATCHES)), []
    for row, statistic in enumerate(statistics):
        if statistic.std_error <= _ROUNDING * abs(statistic.value):
            continue
        if statistic.influence is Influence.VALUE:
            shares[row] = _of_sums(sample) / statistic.std_error
        elif statistic.influence is Influence.EXCESS:
            excess = np.maximum(sample - statistic.edge, 0)
            shares[row] = _of_sums(excess) * math.sqrt(len(sample)) / excess.std(ddof=1)
        else:
            counted.append(row)
    if counted:
        shares[counted] = _of_counts(sample, np.array([statistics[row].edge for row in counted]))
        shares[[row for row in counted if statistics[row].influence is Influence.BELOW]] *= -1
    return in_steps(shares * _UNBIASED)


def _of_sums(sample: Array) -> Array:
    """Each batch's part in the error of a sample's mean, in the sample's unit."""
    whole = len(sample) - len(sample) % BATCHES
    sums: Array = np.einsum("ij->j", sample[:whole].reshape(-1, BATCHES))
    sums[: len(sample) - whole] += sample[whole:]
    return (sums - _shares_of_paths(len(sample)) * sums.sum()) / len(sample)


def _of_counts(sample: Array, edges: Array) -> Array:
    """Each batch's part in the error of the share of paths from each edge on, by [edge, batch].

    The parts are shares of that binomial error.
    """
    n, counts = len(sample), np.zeros((len(edges), BATCHES))
    for start in range(0, n, _WIDTH * _ROWS):
        tile = sample[start : start + _WIDTH * _ROWS]
        beyond = np.zeros((len(edges), math.ceil(len(tile) / _WIDTH) * _WIDTH), bool)
        for edge, row in zip(edges, beyond, strict=True):
            np.greater_equal(tile, edge, out=row[: len(tile)])
        columns = beyond.view(np.uint8).reshape(len(edges), -1, _WIDTH).sum(1, np.uint8)
        counts += columns.reshape(len(edges), -1, BATCHES).sum(1, np.uint16)
    totals = counts.sum(1, keepdims=True)
    spread = np.sqrt(np.maximum(totals * (n - totals), 1) / n)
    return np.asarray((counts - totals * _shares_of_paths(n)) / spread)


@lru_cache(maxsize=8)
def _shares_of_paths(n: int) -> Array:
    """Each batch's share of `n` paths."""
    return (n // BATCHES + (np.arange(BATCHES) < n % BATCHES)) / n
