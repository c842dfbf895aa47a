"""The one collector of a run's figures, deterministic or simulated.

A sample is an array by [path], in the order of the paths, or one number where all paths agree.
"""

from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from schemas.metrics import Headline
from schemas.noise import BATCHES
from schemas.scenarios.base import Simulation
from tasks.engines import monte_carlo, statistics
from tasks.engines.arrays import Array
from tasks.engines.batch_errors import batch_errors
from tasks.engines.monte_carlo import PathModel, Threshold
from tasks.engines.statistics import Statistic
from tasks.models.execution import Execution

COLUMNS = pl.Schema(
    {
        "metric": pl.String,
        "segment": pl.String,
        "year": pl.Int64,
        "statistic": pl.String,
        "value": pl.Float64,
        "std_error": pl.Float64,
    }
)
_Wanted = Container[tuple[str, int]] | None
_WANTED: ContextVar[_Wanted] = ContextVar("wanted", default=None)


@contextmanager
def distributions_of(wanted: Container[tuple[str, int]]) -> Iterator[None]:
    """A block in which new collectors give a distribution only for these metrics and years.

    The others get their mean alone, and no batch errors. Sorting is most of a simulation's time.
    """
    token = _WANTED.set(wanted)
    try:
        yield
    finally:
        _WANTED.reset(token)


class Row(NamedTuple):
    """One figure of a run, as a row of its results table.

    `batch_errors` are those of a simulated figure, as the bytes of their array.
    """

    metric: str
    segment: str
    year: int
    statistic: str
    value: float
    std_error: float | None
    batch_errors: bytes | None = None


@dataclass
class Collector:
    """Turns a model's values and samples into its results table.

    A model makes the same calls with or without a simulation. When `simulated` is false there
    is one path, and each sample becomes one row with the statistic "value".
    """

    simulated: bool = False
    rows: list[Row] = field(default_factory=list)
    wanted: _Wanted = field(default_factory=_WANTED.get)

    def part(self) -> "Collector":
        """An empty collector like this one, for another thread to fill."""
        return Collector(self.simulated, wanted=self.wanted)

    def value(self, metric: str, year: int, value: float, segment: str = "all") -> None:
        """Add a figure that is known exactly, even in a simulated run."""
        self.rows.append(Row(metric, segment, year, "value", value, None))

    def mean(self, metric: str, year: int, sample: ArrayLike, segment: str = "all") -> None:
        """Add a sample's mean alone. That of a sample of yes or no is a probability."""
        self._add_sample(metric, segment, year, sample, lambda paths: [statistics.mean(paths)])

    def distribution(
        self,
        metric: str,
        year: int,
        sample: ArrayLike,
        segment: str = "all",
        *,
        thresholds: Sequence[Threshold] = (),
        shortfalls: Sequence[int] = (),
    ) -> None:
        """Add a sample's mean and percentiles.

        Each of `thresholds` adds the probability of passing it, and each percentile in
        `shortfalls` the expected shortfall beyond it.
        """
        if not self._wants(metric, year):
            self.mean(metric, year, sample, segment)
            return
        self._add_sample(
            metric,
            segment,
            year,
            sample,
            lambda paths: statistics.statistics(paths, thresholds, shortfalls),
        )

    def quantile(
        self, metric: str, year: int, sample: ArrayLike, level: float, *, per: float = 1.0
    ) -> None:
        """Add a sample's quantile at `level`, divided by `per`, as a "value" with its error."""

        def summarise(paths: Array) -> list[Statistic]:
            found = statistics.quantile(paths, level)
            return [found._replace(value=found.value / per, std_error=found.std_error / per)]

        self._add_sample(metric, "all", year, sample, summarise)

    def waiting_time(self, metric: str, year: int, happened: Mapping[int, ArrayLike]) -> None:
        """Add the percentiles of the time at which an event first happens.

        `happened` says for each time, by [path], whether the event has come by then. A
        percentile that lies beyond the last time is not known, and has no row.
        """
        first = np.array([np.inf])
        for time, by_then in happened.items():
            first = np.minimum(first, np.where(by_then, time, np.inf))
        if self.simulated or np.isfinite(first).all():
            self._add_sample(
                metric,
                "all",
                year,
                first,
                lambda paths: statistics.waiting_times(paths, horizon=max(happened)),
            )

    def simulate(
        self,
        model: PathModel,
        simulation: Simulation,
        execution: Execution,
        *,
        years: Container[int] | None = None,
        memory_budget: int = monte_carlo.MEMORY_BUDGET,
    ) -> None:
        """Simulate a model in bounded memory, and add the distribution of each of its metrics.

        `years` are those to report, and by default all of the model's.
        """

        def summarise(year: int, states: Sequence[Array]) -> Collector:
            # Years are summarised on several threads, so each has a collector of its own.
            part = self.part()
            if years is None or year in years:
                for metric, sample in model.metrics(year, states):
                    thresholds = model.thresholds.get(metric, ())
                    part.distribution(metric, year, sample, thresholds=thresholds)
            return part

        for part in monte_carlo.summarise_years(
            model,
            summarise,
            paths=simulation.paths,
            seed=simulation.seed,
            threads=execution.threads,
            progress=execution.progress,
            memory_budget=memory_budget,
        ):
            self.rows += part.rows

    def headline(self, metric: str, year: int, statistic: str, segment: str = "all") -> Headline:
        """The key of a sample's figure: `statistic` in a simulated run, and else its value."""
        return Headline(metric, year, statistic if self.simulated else "value", segment)

    def table(self) -> pl.DataFrame:
        """The results table, with the figures in the order in which they were added."""
        frame = pl.DataFrame([row[:-1] for row in self.rows], schema=COLUMNS, orient="row")
        return frame.with_columns(
            # NumPy's addition turns -0.0 into 0.0, whereas Polars skips adding zero.
            value=frame["value"].to_numpy() + 0.0,
            batch_errors=_lists([row.batch_errors for row in self.rows]),
        )

    def _wants(self, metric: str, year: int) -> bool:
        """Whether a figure is needed in full; see `distributions_of`."""
        return self.wanted is None or (metric, year) in self.wanted

    def _add_sample(
        self,
        metric: str,
        segment: str,
        year: int,
        sample: ArrayLike,
        summarise: Callable[[Array], Iterable[Statistic]],
    ) -> None:
        """Add the statistics of one sample. Every sample of every model passes through here."""
        paths = np.asarray(sample, float)
        if not self.simulated:
            self.value(metric, year, paths.item(), segment)
            return
        # A standard error needs two paths.
        paths = np.repeat(paths, 2) if paths.size == 1 else paths
        found = list(summarise(paths))
        errors = batch_errors(paths, found) if self._wants(metric, year) else None
        for number, each in enumerate(found):
            own = None if errors is None else errors[number].tobytes()
            self.rows.append(Row(metric, segment, year, each.name, each.value, each.std_error, own))


def _lists(cells: Sequence[bytes | None]) -> pl.Series:
    """The column of batch errors, with a list for each figure that has them."""
    arrays = np.frombuffer(b"".join(filter(None, cells)), np.int16).reshape(-1, BATCHES)
    lists = pl.Series(arrays, dtype=pl.Array(pl.Int16, BATCHES)).cast(pl.List(pl.Int16))
    has = pl.Series([cell is not None for cell in cells], dtype=pl.Boolean)
    return lists.gather((has.cum_sum() - 1).set(~has, None))


def values_table(values: Iterable[tuple[str, str, int, float]]) -> pl.DataFrame:
    """The results table of exact figures, each given as metric, segment, year and value."""
    collector = Collector()
    for metric, segment, year, value in values:
        collector.value(metric, year, value, segment)
    return collector.table()


def total_by(table: pl.DataFrame, key: str) -> pl.DataFrame:
    """The sums of a table's other columns, for each value of the whole-number column `key`.

    They are added in row order, since the last digit of Polars' own sums depends on its threads.
    """
    keys, group = np.unique(table[key].to_numpy(), return_inverse=True)
    sums = {c.name: np.bincount(group, c.to_numpy()) for c in table.drop(key)}
    return pl.DataFrame({key: keys, **sums})
