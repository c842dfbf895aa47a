"""The article 24 guarantee on a career of unit premiums: parts II and III of Xhaët (2020).

Arrays are by [path]. Amounts are in yearly premiums, each paid on 1 January.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar, Literal

import numpy as np

from tasks.engines.arrays import Array
from tasks.engines.guarantee.assets import insurer_rate
from tasks.engines.guarantee.rates import THRESHOLDS, RatePaths
from tasks.engines.market import MarketYear
from tasks.engines.monte_carlo import Draws, Threshold, in_order
from tasks.engines.returns import Fund, fund_growth


class Horizontal:
    """Equations 10 and 24: each premium keeps the growth of the year in which it was paid."""

    def __init__(self) -> None:
        self._premiums: list[tuple[Array, Array]] = []

    def add_year(self, growth: Array) -> Array:
        """Pay a premium, and return what all are worth a year later."""
        self._premiums.append((np.ones_like(growth), growth))
        total = np.zeros_like(growth)
        for worth, own_growth in self._premiums:
            worth *= own_growth
            total += worth
        return total


class Vertical:
    """Equations 20 and 27: each year's growth applies to all that has been paid."""

    def __init__(self) -> None:
        self._total: Array = np.zeros(1)

    def add_year(self, growth: Array) -> Array:
        """Pay a premium, and return what all are worth a year later."""
        self._total = (self._total + 1) * growth
        return self._total


def _floor_first(reserves: Array, guarantee: Array) -> tuple[Array, Array, int]:
    """Where most paths share the lowest guarantee, put them first, in order of their reserves.

    On those paths every metric is monotonic in the reserves, so one sort serves for all.
    """
    lowest = guarantee.min()
    others = np.flatnonzero(guarantee != lowest)
    at_floor = len(guarantee) - len(others)
    if at_floor <= len(others):
        return reserves, guarantee, 0
    # The few others swap places with the paths at the floor that stand last.
    moved, lifted = reserves.copy(), np.full_like(guarantee, lowest)
    moved[others[others < at_floor]] = reserves[at_floor:][guarantee[at_floor:] == lowest]
    moved[at_floor:], lifted[at_floor:] = reserves[others], guarantee[others]
    moved[:at_floor].sort()
    return moved, lifted, at_floor


@dataclass(frozen=True)
class Career:
    """The years of `rates` include that of retirement. With no fund, it is Branch 21."""

    rates: RatePaths
    fund: Fund | None
    method: Literal["horizontal", "vertical"]
    compounding: Literal["annual", "continuous"]

    states: ClassVar[int] = 3
    thresholds: ClassVar[Mapping[str, Sequence[Threshold]]] = {
        "extra_cost": [Threshold(level) for level in (0.01, 0.025, 0.05, 0.1, 0.2, 0.3)],
        "funding_level": [Threshold(1, above=False)],
        "legal_rate": THRESHOLDS,
    }

    @property
    def years(self) -> range:
        return self.rates.years

    def simulate(self, draws: Draws) -> Iterator[tuple[Array, Array, Array]]:
        """Reserves, guarantee and legal rate on each 1 January, after that day's premium."""
        assets = Vertical() if self.fund else Horizontal()
        liability = Horizontal() if self.method == "horizontal" else Vertical()
        rate = self.rates.opening(draws.paths).rate
        yield np.ones(draws.paths), np.ones(draws.paths), rate
        later = self.rates.later_years(draws, equity=bool(self.fund and self.fund.equity))
        for year, (past, now) in zip(self.years[1:], later, strict=True):
            premium = year < self.years[-1]
            reserves = assets.add_year(self._asset_growth(past)) + premium
            guarantee = liability.add_year(self._legal_growth(rate)) + premium
            rate = now.rate
            yield reserves, guarantee, rate

    def metrics(self, year: int, states: Sequence[Array]) -> Iterator[tuple[str, Array]]:
        reserves, guarantee, rate = states
        reserves, guarantee, at_floor = _floor_first(reserves, guarantee)
        account = np.maximum(reserves, guarantee)
        deficit = account - reserves
        deficit[:at_floor] = deficit[:at_floor][::-1]
        # Sorted once, for the three metrics that are multiples of it.
        deficit = in_order(deficit)
        premiums = min(year + 1, self.years[-1]) - self.years[0]
        yield "reserves", reserves
        yield "guarantee", guarantee
        yield "deficit", deficit
        yield "funding_level", reserves / account  # Equation 28
        yield "extra_cost", deficit / premiums  # Equation 29
        yield "account", account
        yield "legal_rate", rate
        yield "employer_payment", deficit if year == self.years[-1] else np.zeros_like(deficit)

    def _asset_growth(self, year: MarketYear) -> Array:
        if self.fund:
            return fund_growth(self.rates.market, year, self.fund)
        credited = insurer_rate(self.rates.market, year)
        return np.exp(credited) if self.compounding == "continuous" else 1 + credited

    def _legal_growth(self, rate: Array) -> Array:
        if self.compounding == "annual":
            return 1 + rate
        # Often most paths are at the floor, and exp is dear.
        lowest = rate.min(keepdims=True)
        return np.exp(rate, out=np.full_like(rate, np.exp(lowest)), where=rate != lowest)
