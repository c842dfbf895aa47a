"""The adjustment of the minimum pension to wages and prices (art. 33ter LAVS)."""

import math
from collections.abc import Mapping
from typing import NamedTuple


class MixedIndex(NamedTuple):
    """The rule by which the minimum pension follows the mean of the wage and price indices.

    The three bases are the values at which the pension index is 100. An adjustment is due every
    `interval` years, or after inflation above `inflation_trigger`.
    """

    base_pension: float
    base_wages: float
    base_prices: float
    interval: float
    inflation_trigger: float
    rounding: float

    def pension(self, wages: float, prices: float) -> float:
        """The monthly minimum pension that these indices give, rounded (art. 33ter LAVS)."""
        index = (wages / self.base_wages + prices / self.base_prices) / 2
        return math.floor(self.base_pension * index / self.rounding + 0.5) * self.rounding


def minimum_pensions(
    rule: MixedIndex,
    published: Mapping[int, float],
    wages: Mapping[int, float],
    prices: Mapping[int, float],
    last_year: int,
) -> dict[int, float]:
    """The monthly minimum pension of each year up to `last_year` (art. 33ter LAVS).

    The published amounts come first, then the rule's on the indices of the year before. The pension
    never falls.
    """
    pensions = dict(published)
    adjusted = max(year for year in published if published[year] != published.get(year - 1))
    for year in range(max(published) + 1, last_year + 1):
        pensions[year] = pensions[year - 1]
        inflation = prices[year - 1] / prices[year - 2] - 1
        if year - adjusted >= rule.interval or inflation > rule.inflation_trigger + 1e-12:
            pensions[year] = max(rule.pension(wages[year - 1], prices[year - 1]), pensions[year])
            adjusted = year
    return pensions
