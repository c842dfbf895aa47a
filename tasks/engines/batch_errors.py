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
from tasks.engines.statistics import NEARBY, SCORES, Influence, Statistic

# An error below this share of its figure is that of rounding.
_ROUNDING = 1e-12
# Paths are counted in tiles that fit the cache, with few enough rows to be summed in a byte.
_WIDTH, _ROWS = 16 * BATCHES, 32
# A smooth distribution's quantiles at the nearby ranks, in standard errors from the percentile.
_TREND = np.linspace(-NEARBY, NEARBY, BATCHES)
_FLAT = np.zeros(BATCHES)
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
        shares[counted] = _of_counts(sample, [statistics[row] for row in counted])
    for row in counted:
        if (jumps := statistics[row].jumps) is not None:
            shares[row] = _in_jumps(shares[row], jumps) / statistics[row].std_error
    return in_steps(shares * _UNBIASED)


def _in_jumps(shares: Array, jumps: Array) -> Array:
    """The batch errors of a percentile of whole times, from those of its share of the paths.

    Two runs may count the same paths and still jump at different points. So each batch stands
    for a whole sample that is off by as much, and gives the time which that sample would.
    """
    times = jumps[SCORES.searchsorted(shares * math.sqrt(BATCHES)).clip(0, len(SCORES) - 1)]
    return np.asarray((times - times.mean()) / math.sqrt(BATCHES))


def _of_sums(sample: Array) -> Array:
    """Each batch's part in the error of a sample's mean, in the sample's unit."""
    whole = len(sample) - len(sample) % BATCHES
    sums: Array = np.einsum("ij->j", sample[:whole].reshape(-1, BATCHES))
    sums[: len(sample) - whole] += sample[whole:]
    return np.asarray((sums - _shares_of_paths(len(sample)) * sums.sum()) / len(sample))


def _of_counts(sample: Array, statistics: Sequence[Statistic]) -> Array:
    """Each batch's share of the error of statistics that count paths, by [statistic, batch].

    Two close runs differ by only a few paths at a percentile's very edge, too few to go by. So
    that edge is a ramp over the nearby ranks. The scatter of the quantiles along the ramp, which
    it smooths away, is added back: a variance is that of a window's mean plus that within it.
    """
    has_ramp = [each.nearby is not None for each in statistics]
    ramps = np.array(
        [_FLAT + each.edge if each.nearby is None else each.nearby for each in statistics]
    )
    n, counts = len(sample), _counts(sample, ramps[:, 0], ramps[:, -1])
    totals = counts.sum(1, keepdims=True)
    spreads = np.sqrt(np.maximum(totals * (n - totals), 1) / n)
    signs = [[-1 if each.influence is Influence.BELOW else 1] for each in statistics]
    scatter = ramps / [[each.std_error] for each in statistics] - _TREND
    scatter -= scatter.sum(1, keepdims=True) / BATCHES
    shares: Array = (counts - totals * _shares_of_paths(n)) / spreads * signs
    shares[has_ramp] += scatter[has_ramp] / math.sqrt(BATCHES)
    return shares


def _counts(sample: Array, feet: Array, tops: Array) -> Array:
    """The paths beyond each ramp, by [ramp, batch]. One that is on it counts by its height."""
    counts = np.zeros((len(tops), BATCHES))
    for start in range(0, len(sample), _WIDTH * _ROWS):
        tile = sample[start : start + _WIDTH * _ROWS]
        length = math.ceil(len(tile) / _WIDTH) * _WIDTH
        past_foot, past_top = beyond = np.zeros((2, len(tops), length), bool)
        np.greater_equal(tile, np.array([feet, tops])[..., None], out=beyond[..., : len(tile)])
        columns = past_top.view(np.uint8).reshape(len(tops), -1, _WIDTH).sum(1, np.uint8)
        counts += columns.reshape(len(tops), -1, BATCHES).sum(1, np.uint16)
        ramp, path = np.divmod(np.flatnonzero(past_foot != past_top), length)
        heights = (tile[path] - feet[ramp]) / (tops - feet)[ramp]
        cells = np.bincount(ramp * BATCHES + path % BATCHES, heights, counts.size)
        counts += cells.reshape(counts.shape)
    return counts


@lru_cache(maxsize=8)
def _shares_of_paths(n: int) -> Array:
    """Each batch's share of `n` paths."""
    return (n // BATCHES + (np.arange(BATCHES) < n % BATCHES)) / n
