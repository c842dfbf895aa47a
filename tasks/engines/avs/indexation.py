"""The adjustment of the minimum pension to wages and prices (art. 33ter LAVS).

An index or a pension is one number, or an array by [path].
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tasks.engines.arrays import Array

Level = float | Array


class MixedIndex(NamedTuple):
    """The rule by which the minimum pension follows a weighted mean of wages and prices.

    The three bases are the values at which the pension index is 100. An adjustment is due every
    `interval` years, or after inflation above `inflation_trigger`.
    """

    base_pension: float
    base_wages: float
    base_prices: float
    wage_weight: float
    interval: float
    inflation_trigger: float
    rounding: float

    def level(self, wages: Level, prices: Level) -> Level:
        """The pension index, which is 1 at the bases (art. 33ter para. 2 LAVS)."""
        weight = self.wage_weight
        return weight * (wages / self.base_wages) + (1 - weight) * (prices / self.base_prices)

    def pension(self, wages: Level, prices: Level, link: Level = 1.0) -> Array:
        """The monthly minimum pension that these indices give, rounded. `link` scales the index."""
        exact = self.base_pension * self.level(wages, prices) * link
        return np.asarray(np.floor(exact / self.rounding + 0.5) * self.rounding)


@dataclass(frozen=True, kw_only=True)
class Indexation:
    """The published minimum pensions, the rule that gave the last, and each later year's rule."""

    published: Mapping[int, float]
    enacted: MixedIndex
    rules: Mapping[int, MixedIndex]

    def minimum_pensions(
        self, wages: Mapping[int, Level], prices: Mapping[int, Level]
    ) -> dict[int, Array]:
        """The monthly minimum pension of each year (art. 33ter LAVS).

        The published amounts come first, then the rule's on the indices of the year before. The
        pension never falls. New weights are chained to the old, so they count for later growth
        alone.
        """
        published = self.published
        pensions = {year: np.asarray(pension) for year, pension in published.items()}
        adjusted = np.asarray(max(y for y in published if published[y] != published.get(y - 1)))
        previous = self.enacted
        link: Level = 1.0
        for year, rule in self.rules.items():
            before = wages[year - 2], prices[year - 2]
            link = link * (previous.level(*before) / rule.level(*before))
            inflation = prices[year - 1] / prices[year - 2] - 1
            due = (year - adjusted >= rule.interval) | (inflation > rule.inflation_trigger + 1e-12)
            indexed = rule.pension(wages[year - 1], prices[year - 1], link)
            pensions[year] = np.maximum(np.where(due, indexed, 0), pensions[year - 1])
            adjusted, previous = np.where(due, year, adjusted), rule
        return pensions
