"""The prices and wages on which a scheme indexes its point values, by [year][path]."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from operator import mul
from typing import NamedTuple

import numpy as np

from tasks.engines.arrays import Array, Figure
from tasks.engines.monte_carlo import Draws

# The draws' factors. The returns take the first ones, and a lognormal return takes factor 0.
_RETURN, _INFLATION, _REAL_WAGES = 0, 8, 9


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

    def around(self, central: Economy, draws: Draws, years: int) -> Economy:
        """An economy drawn around the central one. Its first year is known."""
        prices = self._deviations(self.inflation, draws, _INFLATION)
        real = self._deviations(self.real_wages, draws, _REAL_WAGES)
        inflation, wage_growth = list(central.inflation[:years]), list(central.wage_growth[:years])
        for year, of_prices, of_real in zip(range(1, years), prices, real, strict=False):
            inflation[year] = (1 + inflation[year]) * np.exp(of_prices) - 1
            wage_growth[year] = (1 + wage_growth[year]) * np.exp(of_prices + of_real) - 1
        return Economy(inflation, wage_growth)

    def _deviations(self, shock: Shock, draws: Draws, factor: int) -> Iterator[Array]:
        """Yield, from the second year on, a first-order autoregression of the shocks."""
        normals = zip(draws.normals(_RETURN), draws.normals(factor), strict=False)
        next(normals)
        deviation, own_weight = np.zeros(draws.paths), math.sqrt(1 - shock.correlation**2)
        for of_return, own in normals:
            surprise = shock.volatility * (shock.correlation * of_return + own_weight * own)
            deviation = self.persistence * deviation + surprise
            yield deviation


class Indexation(NamedTuple):
    """A value that follows an index plus a margin for each year, and with `no_cut` never falls."""

    margins: Sequence[float]
    no_cut: bool = False

    def applied(self, last: Figure, growth: Figure, elapsed: int) -> Figure:
        """The value `elapsed` years after the first, from last year's and the index's growth."""
        value: Figure = last * np.maximum(1 + growth + self.margins[elapsed], float(self.no_cut))
        return value
