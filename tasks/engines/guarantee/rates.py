"""The legal rate on simulated markets. Arrays are by [path]."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from tasks.engines import legal_rate
from tasks.engines.arrays import Array
from tasks.engines.market import Market, MarketYear
from tasks.engines.monte_carlo import Draws, Threshold

THRESHOLDS = [Threshold(0.0175), Threshold(0.025)]


class RateYear(NamedTuple):
    """One year's legal rate by [path], and the formula's `result` before rounding and limits."""

    rate: Array
    result: Array


@dataclass(frozen=True)
class RatePaths:
    """The Monte Carlo model of the legal rate: article 24 § 3 on each path's own yields.

    `rules` has the law of each year. `past_yields` are the OLO yields by [year, month] of the three
    years before the first.
    """

    years: range
    market: Market
    rules: Sequence[legal_rate.Rule]
    average_until: legal_rate.AverageUntil
    past_yields: Array

    states: ClassVar[int] = 2
    thresholds: ClassVar[Mapping[str, Sequence[Threshold]]] = {"legal_rate": THRESHOLDS}

    def opening(self, paths: int) -> RateYear:
        """The legal rate of the first year, which is the same on every path."""
        # NaN is near nothing, so no clause holds the first year's rate.
        nothing = np.full(paths, np.nan)
        average = legal_rate.MovingAverage(self.past_yields, self.average_until)
        return _next_year(self.rules[0], average.value(), RateYear(nothing, nothing))

    def later_years(self, draws: Draws, *, equity: bool) -> Iterator[tuple[MarketYear, RateYear]]:
        """Yield each simulated year of the market, with the legal rate of the year after it."""
        market = self.market.simulate(draws, equity=equity, june=self.average_until == "june")
        average = legal_rate.MovingAverage(self.past_yields, self.average_until)
        now = self.opening(draws.paths)
        for rule, year in zip(self.rules[1:], market, strict=False):
            average.add_year(*self.market.olo_sums(year))
            now = _next_year(rule, average.value(), now)
            yield year, now

    def simulate(self, draws: Draws) -> Iterator[RateYear]:
        """Yield the legal rate of each year, from the first."""
        yield self.opening(draws.paths)
        yield from (now for _, now in self.later_years(draws, equity=False))

    def metrics(self, year: int, states: Sequence[Array]) -> Iterator[tuple[str, Array]]:
        """Yield each metric's name and sample for one year, from what `simulate` gave for it."""
        yield "legal_rate", states[0]
        if not np.isnan(states[1][0]):
            yield "unrounded_rate", states[1]


def _next_year(rule: legal_rate.Rule, average: Array, previous: RateYear) -> RateYear:
    """A year's legal rate, from its average yield and the year before (equation 1)."""
    result = np.broadcast_to(rule.share * average, previous.rate.shape)
    rate = legal_rate.next_rate(result, rule, previous.result, previous.rate)
    return RateYear(
        rate, result if rule.real_result is None else np.full_like(rate, rule.real_result)
    )
