"""The prices and wages on which a scheme indexes its point values, by [year][path]."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, islice
from operator import mul
from typing import NamedTuple

import numpy as np

from tasks.engines.arrays import Figure
from tasks.engines.dynamics import INFLATION, WAGES, Dynamics, deviations
from tasks.engines.monte_carlo import Draws

# The random factors of prices and real wages, beyond a market's, and that of a lognormal return.
_FACTORS = (8, 9, 0)


@dataclass(frozen=True)
class Economy:
    """The growth of prices and of wages from the year before, for each year from the first."""

    inflation: Sequence[Figure]
    wage_growth: Sequence[Figure]

    @cached_property
    def prices(self) -> list[Figure]:
        """The index of prices, which is 1 in the first year."""
        return _index(self.inflation)

    @cached_property
    def wages(self) -> list[Figure]:
        """The index of wages, which is 1 in the first year."""
        return _index(self.wage_growth)


def _index(rates: Sequence[Figure]) -> list[Figure]:
    return list(accumulate([1.0, *(1 + rate for rate in rates[1:])], mul))


class Shock(NamedTuple):
    """The yearly surprise in a rate: its standard deviation and its correlation with the return."""

    volatility: float
    correlation: float = 0.0


class Uncertainty(NamedTuple):
    """The surprises in inflation and in real wages, of which `persistence` lasts another year."""

    inflation: Shock
    real_wages: Shock
    persistence: float

    @property
    def dynamics(self) -> Dynamics:
        """These surprises as an autoregression, in which nominal wages take on those of prices."""
        prices, real = (
            shock.volatility
            * np.array([*own * math.sqrt(1 - shock.correlation**2), shock.correlation])
            for shock, own in zip((self.inflation, self.real_wages), np.eye(2), strict=True)
        )
        # The return is drawn by the scenario's investment, so its row is empty.
        shocks = np.array([prices, prices + real, np.zeros(3)])
        return Dynamics(self.persistence * np.eye(3), shocks, _FACTORS)

    def around(self, central: Economy, draws: Draws, years: int) -> Economy:
        """An economy drawn around the central one. Its first year is known."""
        inflation, wage_growth = list(central.inflation[:years]), list(central.wage_growth[:years])
        drawn = enumerate(deviations(self.dynamics, draws, known_years=1))
        for year, deviation in islice(drawn, 1, years):
            inflation[year] = (1 + inflation[year]) * np.exp(deviation[INFLATION]) - 1
            wage_growth[year] = (1 + wage_growth[year]) * np.exp(deviation[WAGES]) - 1
        return Economy(inflation, wage_growth)


class Indexation(NamedTuple):
    """A value that follows an index plus a margin for each year, and with `no_cut` never falls."""

    margins: Sequence[float]
    no_cut: bool = False

    def applied(self, last: Figure, growth: Figure, elapsed: int) -> Figure:
        """The value `elapsed` years after the first, from last year's and the index's growth."""
        value: Figure = last * np.maximum(1 + growth + self.margins[elapsed], float(self.no_cut))
        return value
