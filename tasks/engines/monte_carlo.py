"""Random draws, simulation in blocks, and statistics, for every Monte Carlo model.

Arrays are by [path].
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from enum import Enum, auto
from functools import lru_cache, partial
from itertools import islice
from typing import NamedTuple, Protocol, TypeVar

import numpy as np
from numpy.typing import NDArray

from tasks.engines.arrays import Array

# Changing the block size, the generator or a factor's number changes every seed's results.
BLOCK = 5_000
PERCENTILES = (1, 5, 10, 25, 50, 75, 90, 95, 99)
MEMORY_BUDGET = 400 * 2**20

# Shared among the threads. With short arrays they would mostly wait for Python's lock.
_BLOCKS_AT_ONCE = 20
_Z = 1.96
# A figure that equals its threshold but for rounding noise does not pass it.
_TIE = 1e-12

# Called with the share of the work that is done, from 0 to 1.
Progress = Callable[[float], None]
T = TypeVar("T")


@dataclass(frozen=True)
class Draws:
    """The standard normal draws of `paths` paths, from the start of a block on.

    Each block and factor has its own stream, read year by year. So a path's draws are the same
    whatever the number of paths, years, factors or threads.
    """

    seed: int
    paths: int
    first_block: int = 0

    def normals(self, factor: int) -> Iterator[Array]:
        """Yield one risk factor's draws, year after year without end."""
        blocks = range(self.first_block, self.first_block + math.ceil(self.paths / BLOCK))
        seeds = (np.random.SeedSequence(self.seed, spawn_key=(block, factor)) for block in blocks)
        streams = [np.random.Generator(np.random.SFC64(seed)) for seed in seeds]
        while True:
            year = np.empty((len(streams), BLOCK))
            for stream, block in zip(streams, year, strict=True):
                stream.standard_normal(out=block)
            yield year.ravel()[: self.paths]


class Threshold(NamedTuple):
    """A level whose probability of being passed, upwards or downwards, is reported."""

    level: float
    above: bool = True

    @property
    def name(self) -> str:
        """The name of that probability among the statistics, such as prob_below_90%."""
        return f"prob_{'above' if self.above else 'below'}_{self.level * 100:g}%"


class Influence(Enum):
    """What a path counts for in a statistic: its value, or its place beside an edge."""

    VALUE = auto()
    AT_OR_ABOVE = auto()
    BELOW = auto()
    EXCESS = auto()


class Statistic(NamedTuple):
    """One statistic of a sample, such as "mean" or "p95", with its standard error.

    `influence` and `edge` say which paths that error comes from; see `batch_errors`.
    """

    name: str
    value: float
    std_error: float
    influence: Influence = Influence.VALUE
    edge: float = math.nan


def _percentile(name: str, value: float, std_error: float, high: float) -> Statistic:
    """A percentile whose interval ends at `high`. Paths tied with it count as above if it does."""
    edge = math.nextafter(value, math.inf) if high > value else value
    return Statistic(name, value, std_error, Influence.AT_OR_ABOVE, edge)


class PathModel(Protocol):
    """A model that can be simulated in blocks of paths, by `summarise_years`.

    Only its few states are stored for each year and path. Its metrics are derived from them.
    """

    @property
    def years(self) -> range:
        """The years that are simulated."""

    @property
    def states(self) -> int:
        """The number of arrays that `simulate` yields for each year."""

    @property
    def thresholds(self) -> Mapping[str, Sequence[Threshold]]:
        """The levels whose probabilities are reported, by metric."""

    def simulate(self, draws: Draws) -> Iterator[Sequence[Array]]:
        """Yield each year's states on the paths of `draws`."""

    def metrics(self, year: int, states: Sequence[Array]) -> Iterator[tuple[str, Array]]:
        """Yield the name and the sample of each of a year's metrics, in the order of the paths."""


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
    yield from map(_percentile, names, value.tolist(), errors.tolist(), high.tolist())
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
    return _percentile("value", float(value), float(error), float(high))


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
            yield _percentile(f"p{percentile}", time, (min(high, horizon + 1) - low) / 2, high)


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


def keep_freed_memory() -> None:
    """Stop glibc from handing each year's arrays back to the system, to fault them in again.

    It keeps twice the size of the largest array yet freed, up to 32 MB. Elsewhere this is idle.
    """
    np.empty(30 * 2**20, np.uint8)


def summarise_years(
    model: PathModel,
    summarise: Callable[[int, Sequence[Array]], T],
    *,
    paths: int,
    seed: int,
    threads: int,
    progress: Progress = lambda done: None,
    memory_budget: int = MEMORY_BUDGET,
) -> list[T]:
    """Simulate a model, and return what `summarise` makes of each year and its states.

    `summarise` runs on several threads, and must not keep the states, which are overwritten.
    Exact percentiles need all paths of a year at once. When all years do not fit in the
    budget, the same paths are simulated again for each group of years that does.
    """
    years, blocks = len(model.years), math.ceil(paths / BLOCK)
    simulators = min(threads, _BLOCKS_AT_ONCE)
    width = math.ceil(min(blocks, _BLOCKS_AT_ONCE) / simulators)
    batches = range(0, blocks, width)
    passes = math.ceil(years / max(memory_budget // (8 * model.states * paths), 1))
    store = np.empty((math.ceil(years / passes), model.states, paths))

    def simulate(group: range, block: int) -> None:
        """Store the states of a group of years, for the batch of paths that starts at `block`."""
        columns = store[:, :, block * BLOCK : (block + width) * BLOCK]
        simulated = model.simulate(Draws(seed, columns.shape[2], block))
        for year, states in enumerate(islice(simulated, group.start, group.stop)):
            for state, values in enumerate(states):
                columns[year, state] = values

    keep_freed_memory()
    summaries: list[T] = []
    # Short samples sort faster on one thread, and many threads on long ones break the budget.
    sorters = max(min(threads, blocks // 4, memory_budget // (8 * 16 * paths)), 1)
    with ThreadPoolExecutor(simulators) as simulating, ThreadPoolExecutor(sorters) as sorting:
        for start in range(0, years, len(store)):
            group = range(start, min(start + len(store), years))
            for done, _ in enumerate(simulating.map(partial(simulate, group), batches), 1):
                progress((start + len(group) * done / len(batches) / 2) / years)
            in_group = model.years[group.start : group.stop]
            for done, summary in enumerate(sorting.map(summarise, in_group, map(list, store)), 1):
                summaries.append(summary)
                progress((start + (len(group) + done) / 2) / years)
    return summaries
