"""The statistics of a Monte Carlo sample, each with its standard error.

Arrays are by [path].
"""

import math
from collections.abc import Iterator, Sequence
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from schemas.noise import BATCHES
from tasks.engines.arrays import Array
from tasks.engines.monte_carlo import Threshold

PERCENTILES = (1, 5, 10, 25, 50, 75, 90, 95, 99)
# How far a percentile's nearby ranks reach, in standard errors. A wider window would take in the
# distribution's curvature, and a narrower one too few paths.
NEARBY = 0.8
# Errors of a share of the paths, in standard errors.
SCORES = np.linspace(-4, 4, 81)
_Z = 1.96
_LEVELS = tuple(percentile / 100 for percentile in PERCENTILES)
# A figure that equals its threshold but for rounding noise does not pass it.
_TIE = 1e-12


class Influence(Enum):
    """What a path counts for in a statistic: its value, or its place beside an edge."""

    VALUE = auto()
    AT_OR_ABOVE = auto()
    BELOW = auto()
    EXCESS = auto()


class Statistic(NamedTuple):
    """One statistic of a sample, such as "mean" or "p95", with its standard error.

    `influence` and `edge` say which paths that error comes from; see `batch_errors`. A percentile
    that is not tied with its neighbours also has the sample's quantiles at the ranks `nearby`.
    One that takes whole values has in `jumps` what it would be with its level off by `SCORES`.
    """

    name: str
    value: float
    std_error: float
    influence: Influence = Influence.VALUE
    edge: float = math.nan
    nearby: Array | None = None
    jumps: Array | None = None


def _percentile(
    name: str, value: float, std_error: float, high: float, nearby: Array | None = None
) -> Statistic:
    """A percentile whose interval ends at `high`. Paths tied with it count as above if it does."""
    if nearby is not None and nearby[0] < value < nearby[-1]:
        return Statistic(name, value, std_error, Influence.AT_OR_ABOVE, value, nearby)
    edge = math.nextafter(value, math.inf) if high > value else value
    return Statistic(name, value, std_error, Influence.AT_OR_ABOVE, edge)


def statistics(
    sample: Array, thresholds: Sequence[Threshold] = (), shortfalls: Sequence[int] = ()
) -> Iterator[Statistic]:
    """Yield the mean, percentiles and probabilities of a sample, each with its standard error.

    For each percentile in `shortfalls` it adds the expected shortfall: the mean beyond that
    percentile, the higher values being the worse.
    """
    ordered, n = _sorted(sample), len(sample)
    yield Statistic("mean", *_mean(ordered))
    below, weight, error_factor = _ranks(n)
    low, value, high = ordered[below] + weight * (ordered[below + 1] - ordered[below])
    names = (f"p{percentile}" for percentile in PERCENTILES)
    errors = (high - low) * error_factor
    nearby = _nearby(ordered, _LEVELS)
    yield from map(_percentile, names, value.tolist(), errors.tolist(), high.tolist(), nearby)
    for threshold in thresholds:
        if threshold.above:
            side, edge = Influence.AT_OR_ABOVE, threshold.level + _TIE
            count = n - int(ordered.searchsorted(edge))
        else:
            side, edge = Influence.BELOW, threshold.level - _TIE
            count = int(ordered.searchsorted(edge))
        error = math.sqrt(count * (n - count) / n**3)
        yield Statistic(threshold.name, count / n, error, side, edge)
    for percentile in shortfalls:
        # Rockafellar and Uryasev's form, which holds with ties and is itself a mean.
        tail, edge = 1 - percentile / 100, float(ordered[math.ceil(n * percentile / 100) - 1])
        excess, error = _mean(np.maximum(ordered - edge, 0))
        yield Statistic(
            f"es{percentile}", edge + excess / tail, error / tail, Influence.EXCESS, edge
        )


def _sorted(sample: Array) -> Array:
    """The sample in ascending order. Paths at its lowest value are not sorted, if they are many.

    Sorting is the slowest step, and a deficit or a legal rate is often at its floor on most paths.
    """
    lowest = sample.min()
    others = sample != lowest
    if np.count_nonzero(others) > len(sample) / 3:
        return np.sort(sample)
    ordered, rest = np.full_like(sample, lowest), sample.compress(others)
    ordered[len(sample) - len(rest) :] = np.sort(rest)
    return ordered


def mean(sample: Array) -> Statistic:
    """The mean of a sample and its standard error, without sorting. A constant comes out exact."""
    n, first, excess = len(sample), 0.0, sample
    if math.isclose(sample[0], sample[-1], rel_tol=1e-4):
        first, excess = float(sample[0]), sample - sample[0]
    total, squares = float(np.einsum("i->", excess)), float(np.einsum("i,i", excess, excess))
    error = math.sqrt(max(squares - total**2 / n, 0) / (n * (n - 1)))
    return Statistic("mean", first + total / n, error)


def quantile(sample: Array, level: float) -> Statistic:
    """A sample's quantile at any level, as a "value" whose error is found as in `_ranks`."""
    share_error = math.sqrt(level * (1 - level) / len(sample))
    levels = np.array([level - _Z * share_error, level, level + _Z * share_error]).clip(0, 1)
    low, value, high = np.quantile(sample, levels)
    error = (high - low) * share_error / (levels[2] - levels[0])
    [nearby] = _nearby(np.sort(sample), (level,))
    return _percentile("value", float(value), float(error), float(high), nearby)


def _nearby(ordered: Array, levels: tuple[float, ...]) -> Array:
    """A sorted sample's quantiles at whole ranks to either side of each level, by [level, place].

    There is a place for each batch, and they reach `NEARBY` standard errors away.
    """
    below, weight = _nearby_ranks(len(ordered), levels)
    return np.asarray(ordered[below] + weight * (ordered[below + 1] - ordered[below]))


@lru_cache(maxsize=16)
def _nearby_ranks(n: int, levels: tuple[float, ...]) -> tuple[NDArray[np.int64], Array]:
    """The rank below each place of `_nearby`, and the weight of the next rank."""
    p = np.array(levels)[:, None]
    steps = np.rint(np.linspace(-NEARBY, NEARBY, BATCHES) * np.sqrt(n * p * (1 - p)))
    places = (p * (n - 1) + steps).clip(0, n - 1)
    below = np.minimum(places.astype(np.int64), n - 2)
    return below, places - below


def waiting_times(first: Array, horizon: int) -> Iterator[Statistic]:
    """The percentiles of the whole time at which an event first happens, with standard errors.

    `first` is infinite on a path where it has not happened by `horizon`, and a percentile that
    lies there is left out. The error is half the span of times over which the share of paths
    is within one standard error of the percentile.
    """
    times, counts = np.unique(first, return_counts=True)
    n, shares = len(first), counts.cumsum() / len(first)

    def time_of(share: float) -> float:
        return float(times[shares.searchsorted(share - _TIE)])

    for percentile in PERCENTILES:
        p = percentile / 100
        share_error = math.sqrt(p * (1 - p) / n)
        low, high = time_of(max(p - share_error, 1 / n)), time_of(min(p + share_error, 1))
        if math.isfinite(time := time_of(p)):
            found = _percentile(f"p{percentile}", time, (min(high, horizon + 1) - low) / 2, high)
            levels = (p + share_error * SCORES).clip(1 / n, 1)
            nearby = np.minimum(times[shares.searchsorted(levels - _TIE)], horizon + 1)
            yield found._replace(jumps=nearby)


def _mean(ordered: Array) -> tuple[float, float]:
    """The mean of a sorted sample, and its standard error.

    Summing from the lowest value leaves a constant exact.
    """
    n, lowest = len(ordered), float(ordered[0])
    excess = ordered[ordered.searchsorted(lowest, "right") :] - lowest
    # Not BLAS's dot product, whose last digit depends on its threads.
    total, squares = float(np.einsum("i->", excess)), float(np.einsum("i,i", excess, excess))
    return lowest + total / n, math.sqrt(max(squares - total**2 / n, 0) / (n * (n - 1)))


@lru_cache(maxsize=8)
def _ranks(n: int) -> tuple[NDArray[np.int64], Array, Array]:
    """The positions of each percentile and of its 95% interval in a sorted sample of `n`.

    Returns the rank below each, the weight of the next rank (linear, as in Excel), and the factor
    from the interval's width to a standard error. The interval's ranks are binomial whatever the
    distribution.
    """
    p = np.array(PERCENTILES) / 100
    share_error = np.sqrt(p * (1 - p) / n)
    levels = np.array([p - _Z * share_error, p, p + _Z * share_error]).clip(0, 1)
    below = np.minimum((levels * (n - 1)).astype(np.int64), n - 2)
    return below, levels * (n - 1) - below, share_error / (levels[2] - levels[0])
