"""Vasicek rates, bonds and equity: part II of Xhaët (2020).

Rates are continuously compounded fractions, time is in years, and arrays are by [year, path].
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tasks.engines.arrays import Array
from tasks.engines.legal_rate import MONTHS_BEFORE_JUNE
from tasks.engines.monte_carlo import Draws

# What a year's draws decide, in the order of the Cholesky factor. Each depends on the draws
# before it only, so scenarios that differ in equity or in the averaging date share their rates.
_CLOSING_RATE, _YEARLY_SUM, _EQUITY_SHOCK, _SUM_BEFORE_JUNE = range(4)
_MONTHS = np.arange(1, 13)


@dataclass(frozen=True)
class Vasicek:
    """Equation 2: dr = reversion × (long_run - r) dt + volatility × dW."""

    start: float
    long_run: float
    reversion: float
    volatility: float

    def duration(self, maturity: float) -> float:
        """D(K) of equation 5."""
        return -math.expm1(-self.reversion * maturity) / self.reversion

    def level(self, maturity: float) -> float:
        """C(K) of equation 5."""
        k, variance, d = self.reversion, self.volatility**2, self.duration(maturity)
        return (variance / (2 * k**2) - self.long_run) * (d - maturity) + variance / (4 * k) * d**2

    def log_price(self, maturity: float, short_rate: Array) -> Array:
        """Equation 13."""
        return -self.level(maturity) - self.duration(maturity) * short_rate

    def zero_rate(self, maturity: float, short_rate: Array) -> Array:
        """Equation 4."""
        return self.log_price(maturity, short_rate) / -maturity


class Equity(NamedTuple):
    volatility: float = 0.0
    correlation: float = 0.0
    premium: float = 0.0


class MarketPaths(NamedTuple):
    """`short_rate` is on 1 January and has one more row; the others are over the year."""

    short_rate: Array
    yearly_sum: Array
    sum_before_june: Array | None
    equity_shock: Array | None


@dataclass(frozen=True)
class Market:
    short_rate: Vasicek
    equity: Equity

    @cached_property
    def cholesky(self) -> Array:
        """A year's shocks, for a rate volatility of 1, in terms of independent normals.

        By equation 3, month m adds its own innovation to the rate, which decays from then on.
        """
        k, month = self.short_rate.reversion, 1 / 12
        innovation = math.sqrt(-math.expm1(-2 * k * month) / (2 * k))
        lag = _MONTHS[:, None] - _MONTHS
        rates = np.where(lag >= 0, innovation * np.exp(-k * month * lag), 0)
        # The month's Brownian step goes almost, but not wholly, with its innovation.
        with_innovation = self.equity.correlation * self.short_rate.duration(month) / innovation
        loadings = np.zeros((4, 13))
        loadings[_CLOSING_RATE, :12] = rates[-1]
        loadings[_YEARLY_SUM, :12] = rates.sum(axis=0)
        loadings[_EQUITY_SHOCK, :12] = with_innovation
        loadings[_EQUITY_SHOCK, 12] = math.sqrt(max(1 - 12 * with_innovation**2, 0))
        loadings[_SUM_BEFORE_JUNE, :12] = rates[:MONTHS_BEFORE_JUNE].sum(axis=0)
        # QR yields the factor even where a correlation of 1 makes the covariance singular.
        upper = np.linalg.qr(loadings.T).R
        factor: Array = upper.T * np.where(np.diag(upper) < 0, -1, 1)
        return factor

    def simulate(self, draws: Draws, years: int, *, equity: bool, june: bool) -> MarketPaths:
        """Sample a year at a time, with exactly the law of the twelve month-end rates."""
        model = self.short_rate
        last = _SUM_BEFORE_JUNE if june else _EQUITY_SHOCK if equity else _YEARLY_SUM
        normals = [draws.normals(factor, years) for factor in range(last + 1)]

        def shock(which: int, scale: float) -> Array:
            weights = scale * self.cholesky[which]
            total: Array = weights[0] * normals[0]
            for factor in range(1, which + 1):
                total += weights[factor] * normals[factor]
            return total

        decay = np.exp(-model.reversion * _MONTHS / 12)
        gap = np.empty((years + 1, normals[0].shape[1]))
        gap[0] = model.start - model.long_run
        gap[1:] = shock(_CLOSING_RATE, model.volatility)
        for year in range(years):
            gap[year + 1] += decay[-1] * gap[year]

        def monthly_sum(which: int, months: int) -> Array:
            total = shock(which, model.volatility)
            total += decay[:months].sum() * gap[:-1]
            total += months * model.long_run
            return total

        return MarketPaths(
            gap + model.long_run,
            monthly_sum(_YEARLY_SUM, 12),
            monthly_sum(_SUM_BEFORE_JUNE, MONTHS_BEFORE_JUNE) if june else None,
            shock(_EQUITY_SHOCK, 1) if equity else None,
        )

    def cash_return(self, paths: MarketPaths) -> Array:
        """Equation 12 by the trapezoid rule, under which discounted bonds are martingales."""
        return (paths.yearly_sum - np.diff(paths.short_rate, axis=0) / 2) / 12

    def bond_return(self, paths: MarketPaths, maturity: int) -> Array:
        """Equation 14: a zero-coupon bond, sold after a year."""
        sold = self.short_rate.log_price(maturity - 1, paths.short_rate[1:])
        return sold - self.short_rate.log_price(maturity, paths.short_rate[:-1])

    def equity_return(self, cash_return: Array, shock: Array) -> Array:
        """Equation 16, as the exact lognormal step that equation 15 approximates."""
        volatility = self.equity.volatility
        return cash_return + (self.equity.premium - volatility**2 / 2) + volatility * shock
