"""A market of Vasicek interest rates, bonds and equity: part II of Xhaët (2020).

Rates are continuously compounded fractions, time is in years, and arrays are by [path].
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tasks.engines.arrays import Array
from tasks.engines.legal_rate import MONTHS_BEFORE_JUNE
from tasks.engines.monte_carlo import Draws

OLO_MATURITY = 10

# What a year's draws decide, in the order of the Cholesky factor. Each depends on the draws
# before it only, so scenarios that differ in equity or in the averaging date share their rates.
_CLOSING_RATE, _YEARLY_SUM, _EQUITY_SHOCK, _SUM_BEFORE_JUNE = range(4)
_MONTHS = np.arange(1, 13)


@dataclass(frozen=True)
class Vasicek:
    """Vasicek's model of the short rate (equation 2).

    dr = reversion × (long_run - r) dt + volatility × dW, from r = `start`.
    """

    start: float
    long_run: float
    reversion: float
    volatility: float

    def duration(self, maturity: float) -> float:
        """D(K): how far a zero-coupon bond's log price falls with the short rate (equation 5)."""
        return -math.expm1(-self.reversion * maturity) / self.reversion

    def level(self, maturity: float) -> float:
        """C(K): minus a zero-coupon bond's log price at a short rate of 0 (equation 5)."""
        k, variance, d = self.reversion, self.volatility**2, self.duration(maturity)
        return (variance / (2 * k**2) - self.long_run) * (d - maturity) + variance / (4 * k) * d**2

    def log_price(self, maturity: float, short_rate: Array) -> Array:
        """The logarithm of a zero-coupon bond's price (equation 13)."""
        return -self.duration(maturity) * short_rate - self.level(maturity)

    def zero_rate(self, maturity: float, short_rate: Array, months: int = 1) -> Array:
        """The yield of a zero-coupon bond (equation 4).

        Being affine, it also maps a sum of short rates over `months` to the sum of the yields.
        """
        a, b = self.level(maturity) / maturity, self.duration(maturity) / maturity
        return b * short_rate + months * a


class Equity(NamedTuple):
    """An equity index: its volatility, correlation with the short rate, and premium over cash."""

    volatility: float = 0.0
    correlation: float = 0.0
    premium: float = 0.0


class MarketYear(NamedTuple):
    """One simulated year of the market.

    Attributes:
        opening_rate: The short rate on the year's first day.
        closing_rate: The short rate on its last day.
        yearly_sum: The sum of its twelve month-end short rates.
        sum_before_june: The sum of those of January to May, if asked for.
        equity_shock: The equity index's standard normal shock, if asked for.
    """

    opening_rate: Array
    closing_rate: Array
    yearly_sum: Array
    sum_before_june: Array | None
    equity_shock: Array | None


def _combine(weights: Array, normals: Sequence[Array]) -> Array:
    """The weighted sum of the normal draws."""
    total: Array = weights[0] * normals[0]
    for weight, normal in zip(weights[1:], normals[1:], strict=False):
        total += weight * normal
    return total


@dataclass(frozen=True)
class Market:
    """A short rate and an equity index, simulated together one year at a time."""

    short_rate: Vasicek
    equity: Equity

    @cached_property
    def cholesky(self) -> Array:
        """The matrix that turns independent normals into a year's shocks, for a volatility of 1.

        By equation 3, each month adds its own innovation to the rate, which decays from then on.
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

    def simulate(self, draws: Draws, *, equity: bool, june: bool) -> Iterator[MarketYear]:
        """Yield the market's years without end, with exactly the law of twelve month-end rates.

        `equity` and `june` ask for the equity shock and for the sum of the rates before June.
        """
        model = self.short_rate
        last = _SUM_BEFORE_JUNE if june else _EQUITY_SHOCK if equity else _YEARLY_SUM
        decay = np.exp(-model.reversion * _MONTHS / 12)

        def rates(which: int, decays: Array, opening: Array, normals: Sequence[Array]) -> Array:
            """A sum of month-end rates: what is left of the opening rate, and the year's shocks."""
            total = _combine(model.volatility * self.cholesky[which, : which + 1], normals)
            total += decays.sum() * opening
            total += (1 - decays).sum() * model.long_run
            return total

        opening = np.full(draws.paths, model.start)
        for normals in zip(*map(draws.normals, range(last + 1)), strict=False):
            early = decay[:MONTHS_BEFORE_JUNE]
            year = MarketYear(
                opening_rate=opening,
                closing_rate=rates(_CLOSING_RATE, decay[-1:], opening, normals),
                yearly_sum=rates(_YEARLY_SUM, decay, opening, normals),
                sum_before_june=rates(_SUM_BEFORE_JUNE, early, opening, normals) if june else None,
                equity_shock=_combine(self.cholesky[_EQUITY_SHOCK, :3], normals)
                if equity
                else None,
            )
            yield year
            opening = year.closing_rate

    def cash_return(self, year: MarketYear) -> Array:
        """The year's log return on cash: the integral of the short rate (equation 12).

        It is taken by the trapezoid rule, under which discounted bonds are martingales.
        """
        return ((year.opening_rate - year.closing_rate) * 0.5 + year.yearly_sum) * (1 / 12)

    def bond_return(self, year: MarketYear, maturity: int) -> Array:
        """The log return of a zero-coupon bond that is sold after a year (equation 14)."""
        sold = self.short_rate.log_price(maturity - 1, year.closing_rate)
        return sold - self.short_rate.log_price(maturity, year.opening_rate)

    def equity_return(self, cash_return: Array, shock: Array) -> Array:
        """The year's log return on equity (equation 16).

        It is the exact lognormal step that equation 15 approximates.
        """
        volatility = self.equity.volatility
        return volatility * shock + cash_return + (self.equity.premium - volatility**2 / 2)
