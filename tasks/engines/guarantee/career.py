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
from tasks.engines.monte_carlo import Draws, Threshold
from tasks.engines.returns import Fund, fund_growth


class Horizontal:
    """An account in which each premium keeps the rate of its year (equations 10 and 24)."""

    def __init__(self) -> None:
        self._premiums: list[tuple[Array, Array]] = []

    def add_year(self, growth: Array) -> Array:
        """Pay in a premium of 1, and return the account's balance a year later."""
        self._premiums.append((np.ones_like(growth), growth))
        total = np.zeros_like(growth)
        for worth, own_growth in self._premiums:
            worth *= own_growth
            total += worth
        return total


class Vertical:
    """An account in which each year's rate applies to the whole balance (equations 20 and 27)."""

    def __init__(self) -> None:
        self._total: Array = np.zeros(1)

    def add_year(self, growth: Array) -> Array:
        """Pay in a premium of 1, and return the account's balance a year later."""
        self._total = (self._total + 1) * growth
        return self._total


@dataclass(frozen=True)
class Career:
    """The Monte Carlo model of one member's reserves and guarantee, up to retirement.

    The years of `rates` include that of retirement. With no `fund`, an insurer holds the reserves
    (Branch 21).
    """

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
        """The years from the first premium to retirement, both included."""
        return self.rates.years

    def simulate(self, draws: Draws) -> Iterator[tuple[Array, Array, Array]]:
        """Yield the reserves, guarantee and legal rate of each 1 January, after its premium."""
        assets = Vertical() if self.fund else Horizontal()
        liability = Horizontal() if self.method == "horizontal" else Vertical()
        rate = self.rates.opening(draws.paths).rate
        yield np.ones(draws.paths), np.ones(draws.paths), rate
        later = self.rates.later_years(draws, equity=bool(self.fund and self.fund.equity))
        for year, (past, now) in zip(self.years[1:], later, strict=True):
            premium = year < self.years[-1]
            reserves = assets.add_year(self._asset_growth(past)) + premium
            guarantee = liability.add_year(self._growth(rate)) + premium
            rate = now.rate
            yield reserves, guarantee, rate

    def metrics(self, year: int, states: Sequence[Array]) -> Iterator[tuple[str, Array]]:
        """Yield each metric's name and sample for one year, from what `simulate` gave for it."""
        reserves, guarantee, rate = states
        account = np.maximum(reserves, guarantee)
        deficit = account - reserves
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
        """A year's growth factor of the reserves: the fund's (equation 17) or the insurer's."""
        if self.fund:
            return fund_growth(self.rates.market, year, self.fund)
        return self._growth(insurer_rate(self.rates.market, year))

    def _growth(self, rate: Array) -> Array:
        """A year's growth factor at a rate, under the plan's compounding."""
        return 1 + rate if self.compounding == "annual" else np.exp(rate)
