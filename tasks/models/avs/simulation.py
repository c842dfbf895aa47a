"""The AVS on random paths of wages, prices and returns, summed up year by year."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from schemas.notes import Note
from tasks.engines import dynamics, monte_carlo
from tasks.engines.arrays import Array
from tasks.engines.avs.population_draws import populations
from tasks.engines.avs.projection import CENTRAL, Figures, Paths, drawn_paths
from tasks.engines.monte_carlo import Draws, Threshold
from tasks.models.avs import checks
from tasks.models.avs.account import Uncertainty
from tasks.models.avs.central import CentralPath, deflator
from tasks.models.avs.metrics import metrics
from tasks.models.avs.prepare import AvsJob
from tasks.models.execution import Execution
from tasks.models.shared.results import Collector


@dataclass(frozen=True)
class AvsPaths:
    """The AVS as a `monte_carlo.PathModel`.

    A year's states are the first years under the fund's floor and under zero, then its figures.
    """

    job: AvsJob
    uncertainty: Uncertainty
    central: CentralPath

    @property
    def years(self) -> range:
        """The years of the results."""
        return self.job.years

    @cached_property
    def series(self) -> dict[int, list[tuple[str, str]]]:
        """The metric and segment of each figure, by year. A year with no account has fewer."""
        return {year: list(figures) for year, figures, _ in self.figures(CENTRAL)}

    @property
    def states(self) -> int:
        """The number of arrays that are stored for each year."""
        return max(map(len, self.series.values())) + 2

    @property
    def thresholds(self) -> Mapping[str, Sequence[Threshold]]:
        """The levels whose probabilities are reported, by metric."""
        zero, floor = Threshold(0, above=False), Threshold(self.job.fund_floor, above=False)
        return {"fund_ratio": [floor, zero], "balance": [zero], "liquid_assets": [zero]}

    def paths(self, draws: Draws) -> Paths:
        """The paths of the economy that these draws give, from the account's opening on."""
        assert self.job.opening
        opening = self.job.opening.year
        known = self.job.indices.last_observed - opening
        return drawn_paths(
            populations(self.uncertainty.weights, draws),
            range(opening + 1, self.years.stop),
            dynamics.deviations(self.uncertainty.dynamics, draws, known),
        )

    def figures(self, paths: Paths) -> Iterator[tuple[int, Figures, Array]]:
        """Yield each year, its figures, and the first years so far under the floor and under 0.

        Each path is deflated by its own prices.
        """
        declared = metrics(self.job.price_year)
        levels = np.array([[self.job.fund_floor], [0]])
        first = np.full((2, len(paths.population)), np.inf)
        for year, figures in self.central.projection.figures(paths):
            if (ratio := figures.get(("fund_ratio", "all"))) is not None:
                first = np.minimum(first, np.where(ratio < levels, year, np.inf))
            if year in self.years:
                surprise = paths.prices.get(year, 0) if self.job.price_year else 0
                real = deflator(self.job, year) / np.exp(surprise)
                shown = {
                    key: values * real if declared[key[0]].unit.is_money else values
                    for key, values in figures.items()
                }
                yield year, shown | self.central.reference_ages(year, paths), first

    def simulate(self, draws: Draws) -> Iterator[Sequence[Array]]:
        """Yield each year's states on the paths of `draws`."""
        for year, figures, first in self.figures(self.paths(draws)):
            yield [*first, *(figures[key] for key in self.series[year])]

    def metrics(self, year: int, states: Sequence[Array]) -> Iterator[tuple[str, Array]]:
        """Yield the chances of having been under the floor and empty, as samples of yes or no."""
        if ("fund_ratio", "all") in self.series[year]:
            yield "shortfall_probability", np.asarray(states[0] <= year, float)
            yield "depletion_probability", np.asarray(states[1] <= year, float)


def simulate(
    job: AvsJob,
    uncertainty: Uncertainty,
    central: CentralPath,
    collector: Collector,
    execution: Execution,
) -> list[Note]:
    """Collect the distribution of every figure, and return the notes on the fund's risk."""
    model, last = AvsPaths(job, uncertainty, central), job.years[-1]

    def summarise(year: int, states: Sequence[Array]) -> Collector:
        # Years are summarised on several threads, so each has a collector of its own.
        part = collector.part()
        for (metric, segment), sample in zip(model.series[year], states[2:], strict=False):
            thresholds = model.thresholds.get(metric, ())
            part.distribution(metric, year, sample, segment, thresholds=thresholds)
        for metric, happened in model.metrics(year, states):
            part.mean(metric, year, happened)
        if year == last:
            by_then = {time: states[0] <= time for time in central.projection.totals}
            part.waiting_time("first_shortfall_year", year, by_then)
        return part

    for part in monte_carlo.summarise_years(
        model,
        summarise,
        paths=uncertainty.simulation.paths,
        seed=uncertainty.simulation.seed,
        threads=execution.threads,
        progress=execution.progress,
    ):
        collector.rows += part.rows
    at_last = {row.metric: row.value for row in collector.rows if row.year == last}
    return list(
        checks.risk_of_low_fund(
            year=last,
            floor=job.fund_floor,
            under=at_last["shortfall_probability"],
            empty=at_last["depletion_probability"],
        )
    )
