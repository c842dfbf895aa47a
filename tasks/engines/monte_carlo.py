"""Random draws and simulation in blocks, for every Monte Carlo model.

Arrays are by [path].
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import NamedTuple, Protocol, TypeVar

import numpy as np

from tasks.engines.arrays import Array

# Changing the block size, the generator or a factor's number changes every seed's results.
BLOCK = 5_000
MEMORY_BUDGET = 400 * 2**20

# Shared among the threads. With short arrays they would mostly wait for Python's lock.
_BLOCKS_AT_ONCE = 20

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
