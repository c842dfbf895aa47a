"""Draws, blocks and statistics, for every Monte Carlo model. Arrays are by [year, path]."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, Protocol

import numpy as np

from tasks.engines.arrays import Array

# Changing the block size, the generator or a factor's number changes every seed's results.
BLOCK = 4096
PERCENTILES = (1, 5, 10, 25, 50, 75, 90, 95, 99)
MEMORY_BUDGET = 560 * 2**20

_Z = 1.96
# A figure that equals its threshold but for rounding noise does not pass it.
_TIE = 1e-12

Progress = Callable[[float], None]


@dataclass(frozen=True)
class Draws:
    """The standard normal draws of one block of paths.

    Each factor has its own stream, read year by year. So a path's draws are the same whatever
    the number of paths, years, factors or threads.
    """

    seed: int
    block: int

    def normals(self, factor: int, years: int) -> Array:
        stream = np.random.SeedSequence(self.seed, spawn_key=(self.block, factor))
        return np.random.Generator(np.random.SFC64(stream)).standard_normal((years, BLOCK))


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
    """Simulates a few states on each path, and derives a year's metrics from them."""

    @property
    def years(self) -> range: ...
    @property
    def states(self) -> int: ...
    @property
    def thresholds(self) -> Mapping[str, Sequence[Threshold]]: ...
    def simulate(self, draws: Draws) -> Sequence[Array]: ...
    def metrics(self, year: int, states: Sequence[Array]) -> Iterator[tuple[str, Array]]: ...


def statistics(
    sample: Array, thresholds: Sequence[Threshold] = ()
) -> Iterator[tuple[str, float, float]]:
    """The mean, percentiles and probabilities of a sample, each with its standard error."""
    ordered, n = np.sort(sample), len(sample)
    if ordered[0] == ordered[-1]:
        yield "mean", float(ordered[0]), 0.0
    else:
        yield "mean", float(ordered.mean()), float(ordered.std(ddof=1)) / math.sqrt(n)
    for percentile in PERCENTILES:
        p = percentile / 100
        # The ranks of a 95% interval are binomial, whatever the distribution.
        reach = _Z * math.sqrt(p * (1 - p) / n)
        low, high = max(p - reach, 0), min(p + reach, 1)
        slope = (_quantile(ordered, high) - _quantile(ordered, low)) / (high - low)
        yield f"p{percentile}", _quantile(ordered, p), slope * reach / _Z
    for threshold in thresholds:
        if threshold.above:
            count = n - int(ordered.searchsorted(threshold.level + _TIE))
        else:
            count = int(ordered.searchsorted(threshold.level - _TIE))
        yield threshold.name, count / n, math.sqrt(count * (n - count) / n**3)


def _quantile(ordered: Array, p: float) -> float:
    """Linear between ranks, as Excel's PERCENTILE.INC."""
    rank = p * (len(ordered) - 1)
    below = min(int(rank), len(ordered) - 2)
    return float(ordered[below] + (rank - below) * (ordered[below + 1] - ordered[below]))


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
    passes = math.ceil(years / max(memory_budget // (8 * model.states * paths), 1))
    store = np.empty((math.ceil(years / passes), model.states, paths))

    def simulate(group: range, block: int) -> None:
        columns = store[: len(group), :, block * BLOCK : (block + 1) * BLOCK]
        for state, values in enumerate(model.simulate(Draws(seed, block))):
            columns[:, state] = values[group.start : group.stop, : columns.shape[2]]

    def summarise(year: int, states: Array) -> list[Estimate]:
        return [
            Estimate(metric, year, *figures)
            for metric, sample in model.metrics(year, list(states))
            for figures in statistics(sample, model.thresholds.get(metric, ()))
        ]

    estimates: list[Estimate] = []
    # Each thread that sorts holds a few samples, so that many cores would break the budget.
    sorters = max(min(threads, memory_budget // (8 * 16 * paths)), 1)
    with ThreadPoolExecutor(threads) as simulating, ThreadPoolExecutor(sorters) as sorting:
        for start in range(0, years, len(store)):
            group = range(start, min(start + len(store), years))
            for done, _ in enumerate(simulating.map(partial(simulate, group), range(blocks)), 1):
                progress((start + len(group) * done / blocks / 2) / years)
            in_group = model.years[group.start : group.stop]
            for done, found in enumerate(sorting.map(summarise, in_group, store), 1):
                estimates += found
                progress((start + (len(group) + done) / 2) / years)
    return estimates
