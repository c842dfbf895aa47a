"""Draws, blocks and statistics, for every Monte Carlo model. Arrays are by [path]."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import islice
from typing import NamedTuple, Protocol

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

Progress = Callable[[float], None]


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
        blocks = range(self.first_block, self.first_block + math.ceil(self.paths / BLOCK))
        seeds = (np.random.SeedSequence(self.seed, spawn_key=(block, factor)) for block in blocks)
        streams = [np.random.Generator(np.random.SFC64(seed)) for seed in seeds]
        while True:
            year = np.empty((len(streams), BLOCK))
            for stream, block in zip(streams, year, strict=True):
                stream.standard_normal(out=block)
            yield year.ravel()[: self.paths]


class Threshold(NamedTuple):
    level: float
    above: bool = True

    @property
    def name(self) -> str:
        return f"prob_{'above' if self.above else 'below'}_{self.level * 100:g}%"


class Estimate(NamedTuple):
    metric: str
    year: int
    statistic: str
    value: float
    std_error: float


class PathModel(Protocol):
    """Yields a few states for each year, and derives a year's metrics from them.

    Only a metric's distribution matters, so its sample may come in any order.
    """

    @property
    def years(self) -> range: ...
    @property
    def states(self) -> int: ...
    @property
    def thresholds(self) -> Mapping[str, Sequence[Threshold]]: ...
    def simulate(self, draws: Draws) -> Iterator[Sequence[Array]]: ...
    def metrics(self, year: int, states: Sequence[Array]) -> Iterator[tuple[str, Array]]: ...


def statistics(
    sample: Array, thresholds: Sequence[Threshold] = (), shortfalls: Sequence[int] = ()
) -> Iterator[tuple[str, float, float]]:
    """The mean, percentiles and probabilities of a sample, each with its standard error.

    An expected shortfall is the mean beyond a percentile, the higher values being the worse.
    """
    ordered, n = in_order(sample), len(sample)
    yield "mean", *_mean(ordered)
    below, weight, error_factor = _ranks(n)
    low, value, high = ordered[below] + weight * (ordered[below + 1] - ordered[below])
    names = (f"p{percentile}" for percentile in PERCENTILES)
    yield from zip(names, value.tolist(), ((high - low) * error_factor).tolist(), strict=True)
    for threshold in thresholds:
        if threshold.above:
            count = n - int(ordered.searchsorted(threshold.level + _TIE))
        else:
            count = int(ordered.searchsorted(threshold.level - _TIE))
        yield threshold.name, count / n, math.sqrt(count * (n - count) / n**3)
    for percentile in shortfalls:
        # Rockafellar and Uryasev's form, which holds with ties and is itself a mean.
        tail, edge = 1 - percentile / 100, float(ordered[math.ceil(n * percentile / 100) - 1])
        excess, error = _mean(np.maximum(ordered - edge, 0))
        yield f"es{percentile}", edge + excess / tail, error / tail


def in_order(sample: Array) -> Array:
    """The sample sorted: the dearest step, unless most of it leads in order or lies at a floor."""
    rises = sample[:-1] <= sample[1:]
    if rises[leading := int(rises.argmin())]:
        return sample
    if leading > len(sample) / 2:
        # A stable sort merges two ordered runs in one pass.
        merged = sample.copy()
        merged[leading:].sort()
        merged.sort(kind="stable")
        return merged
    lowest = sample.min()
    others = sample != lowest
    if np.count_nonzero(others) > len(sample) / 3:
        return np.sort(sample)
    ordered, rest = np.full_like(sample, lowest), sample.compress(others)
    ordered[len(sample) - len(rest) :] = np.sort(rest)
    return ordered


def mean(sample: Array) -> tuple[float, float]:
    """With its standard error, for a sample in any order. A constant comes out exact."""
    n, first, excess = len(sample), 0.0, sample
    if math.isclose(sample[0], sample[-1], rel_tol=1e-4):
        first, excess = float(sample[0]), sample - sample[0]
    total, squares = float(np.einsum("i->", excess)), float(np.einsum("i,i", excess, excess))
    return first + total / n, math.sqrt(max(squares - total**2 / n, 0) / (n * (n - 1)))


def quantile(sample: Array, level: float) -> tuple[float, float]:
    """At any level, with its standard error as for the percentiles."""
    spread = math.sqrt(level * (1 - level) / len(sample))
    levels = np.array([level - _Z * spread, level, level + _Z * spread]).clip(0, 1)
    low, value, high = np.quantile(sample, levels)
    return float(value), float((high - low) * spread / (levels[2] - levels[0]))


def _mean(ordered: Array) -> tuple[float, float]:
    """With its standard error. Summing from the lowest value leaves a constant exact."""
    n, lowest = len(ordered), float(ordered[0])
    excess = ordered[ordered.searchsorted(lowest, "right") :] - lowest
    # Not BLAS's dot product, whose last digit depends on its threads.
    total, squares = float(np.einsum("i->", excess)), float(np.einsum("i,i", excess, excess))
    return lowest + total / n, math.sqrt(max(squares - total**2 / n, 0) / (n * (n - 1)))


@lru_cache(maxsize=8)
def _ranks(n: int) -> tuple[NDArray[np.int64], Array, Array]:
    """Where each percentile and its 95% interval lie, linear between ranks as in Excel.

    The interval's ranks are binomial whatever the distribution; its width gives the error.
    """
    p = np.array(PERCENTILES) / 100
    spread = np.sqrt(p * (1 - p) / n)
    levels = np.array([p - _Z * spread, p, p + _Z * spread]).clip(0, 1)
    below = np.minimum((levels * (n - 1)).astype(np.int64), n - 2)
    return below, levels * (n - 1) - below, spread / (levels[2] - levels[0])


def keep_freed_memory() -> None:
    """Stop glibc from handing each year's arrays back to the system, to fault them in again.

    It keeps twice the size of the largest array yet freed, up to 32 MB. Elsewhere this is idle.
    """
    np.empty(30 * 2**20, np.uint8)


def estimate(
    model: PathModel,
    paths: int,
    seed: int,
    threads: int,
    progress: Progress = lambda done: None,
    memory_budget: int = MEMORY_BUDGET,
) -> list[Estimate]:
    """Every statistic of every metric and year.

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
        columns = store[:, :, block * BLOCK : (block + width) * BLOCK]
        simulated = model.simulate(Draws(seed, columns.shape[2], block))
        for year, states in enumerate(islice(simulated, group.start, group.stop)):
            for state, values in enumerate(states):
                columns[year, state] = values

    def summarise(year: int, states: Array) -> list[Estimate]:
        return [
            Estimate(metric, year, *figures)
            for metric, sample in model.metrics(year, list(states))
            for figures in statistics(sample, model.thresholds.get(metric, ()))
        ]

    keep_freed_memory()
    estimates: list[Estimate] = []
    # Short samples sort faster on one thread, and many threads on long ones break the budget.
    sorters = max(min(threads, blocks // 4, memory_budget // (8 * 16 * paths)), 1)
    with ThreadPoolExecutor(simulators) as simulating, ThreadPoolExecutor(sorters) as sorting:
        for start in range(0, years, len(store)):
            group = range(start, min(start + len(store), years))
            for done, _ in enumerate(simulating.map(partial(simulate, group), batches), 1):
                progress((start + len(group) * done / len(batches) / 2) / years)
            in_group = model.years[group.start : group.stop]
            for done, found in enumerate(sorting.map(summarise, in_group, store), 1):
                estimates += found
                progress((start + (len(group) + done) / 2) / years)
    return estimates
