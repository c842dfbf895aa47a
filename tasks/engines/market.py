"""A market of interest rates, bonds and equity: part II of Xhaët (2020).

The short rate is Vasicek's, as in the thesis, or Hull and White's, which fits a curve exactly.
Rates are continuously compounded fractions, time is in years, and arrays are by [path].
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tasks.engines.arrays import Array
from tasks.engines.curve import Curve
from tasks.engines.legal_rate import MONTHS_BEFORE_JUNE
from tasks.engines.monte_carlo import Draws

OLO_MATURITY = 10

# What a year's draws decide, in the order of the Cholesky factor. Each depends on the draws
# before it only, so scenarios that differ in equity or in the averaging date share their rates.
_CLOSING_RATE, _YEARLY_SUM, _EQUITY_SHOCK, _SUM_BEFORE_JUNE = range(4)
_MONTHS = np.arange(1, 13)
_CURVE_YEARS = 200


@dataclass(frozen=True)
class Vasicek:
    """Vasicek's model of the short rate (equation 2).

    dr = reversion × (long_run - r) dt + volatility × dW, from r = `start`.

    A `term_premium` raises the 10-year yield by that much, and leaves the short rate's paths alone.
    Bonds then earn more than cash on average, so the market is no longer risk-neutral.
    """

    start: float
    long_run: float
    reversion: float
    volatility: float
    term_premium: float = 0.0

    def duration(self, maturity: float) -> float:
        """D(K): how far a zero-coupon bond's log price falls with the short rate (equation 5)."""
        return -math.expm1(-self.reversion * maturity) / self.reversion

    @property
    def priced_long_run(self) -> float:
        """The long-run level at which bonds are priced: `long_run`, plus the price of its risk."""
        weight_in_yield = 1 - self.duration(OLO_MATURITY) / OLO_MATURITY
        return self.long_run + self.term_premium / weight_in_yield

    def level(self, maturity: float) -> float:
        """C(K): minus a zero-coupon bond's log price at a short rate of 0 (equation 5)."""
        k, variance, d = self.reversion, self.volatility**2, self.duration(maturity)
        drift = variance / (2 * k**2) - self.priced_long_run
        return drift * (d - maturity) + variance / (4 * k) * d**2

    def log_price(self, maturity: float, short_rate: Array) -> Array:
        """The logarithm of a zero-coupon bond's price (equation 13)."""
        return -self.duration(maturity) * short_rate - self.level(maturity)

    def zero_rate(self, maturity: float, short_rate: Array, months: int = 1) -> Array:
        """The yield of a zero-coupon bond (equation 4).

        Being affine, it also maps a sum of short rates over `months` to the sum of the yields.
        """
        a, b = self.level(maturity) / maturity, self.duration(maturity) / maturity
        return b * short_rate + months * a


@dataclass(frozen=True)
class HullWhite:
    """Hull and White's model of the short rate, whose bond prices today are those of `curve`.

    The short rate is a Vasicek `factor` about zero, plus a shift that depends on time alone. Only
    the shift's integral enters a price, so the curve is never differentiated and the fit is exact.
    """

    curve: Curve
    reversion: float
    volatility: float
    _integrals: dict[float, float] = field(default_factory=dict, init=False, compare=False)

    @property
    def factor(self) -> Vasicek:
        """The random part of the short rate, which starts at zero and reverts to it."""
        return Vasicek(start=0, long_run=0, reversion=self.reversion, volatility=self.volatility)

    def shift(self, time: float, maturity: float) -> float:
        """The integral of the shift over `maturity` years from `time`.

        It is what the curve discounts over that period, less what the factor alone would.
        """
        return self._shift_until(time + maturity) - self._shift_until(time)

    def _shift_until(self, time: float) -> float:
        """The integral of the shift from the start, kept since every block of paths asks for it."""
        if time not in self._integrals:
            self._integrals[time] = -float(self.curve.log_discount(time)) - self.factor.level(time)
        return self._integrals[time]


class Equity(NamedTuple):
    """An equity index: its volatility, correlation with the short rate, and premium over cash."""

    volatility: float = 0.0
    correlation: float = 0.0
    premium: float = 0.0


class MarketYear(NamedTuple):
    """One simulated year of the market.

    Under Hull and White its rates are those of the random factor, without the shift. So take
    yields and returns from the methods of `Market`.

    Attributes:
        time: The years from the market's start to the year's first day.
        opening_rate: The short rate on the year's first day.
        closing_rate: The short rate on its last day.
        yearly_sum: The sum of its twelve month-end short rates.
        sum_before_june: The sum of those of January to May, if asked for.
        equity_shock: The equity index's standard normal shock, if asked for.
    """

    time: int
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
    """A short rate and an equity index, simulated together one year at a time.

    The OLO's yield lies `olo_spread` above that of the market's own 10-year bond.
    """

    short_rate: Vasicek | HullWhite
    equity: Equity
    olo_spread: float = 0.0

    @cached_property
    def factor(self) -> Vasicek:
        """The part of the short rate that is simulated: all of Vasicek's, or Hull and White's."""
        model = self.short_rate
        return model.factor if isinstance(model, HullWhite) else model

    @property
    def term_premium(self) -> float:
        """What the 10-year yield pays beyond the expected short rates; 0 if risk-neutral."""
        return self.factor.term_premium

    def without_volatility(self) -> "Market":
        """The market in which nothing is random, and rates follow today's forward rates.

        Premiums are kept, so with a term premium rates follow their expected path instead.
        """
        model = self.short_rate
        if isinstance(model, Vasicek) and not model.term_premium:
            maturities = np.arange(1, 12 * _CURVE_YEARS + 1) / 12
            rates = [model.zero_rate(maturity, np.array(model.start)) for maturity in maturities]
            model = HullWhite(Curve(maturities, np.expm1(rates)), model.reversion, 0)
        calm = self.equity._replace(volatility=0)
        return replace(self, short_rate=replace(model, volatility=0), equity=calm)

    def _shift(self, time: float, maturity: float) -> float:
        """The integral of the short rate less `factor`, over `maturity` years from `time`."""
        model = self.short_rate
        return model.shift(time, maturity) if isinstance(model, HullWhite) else 0.0

    @cached_property
    def cholesky(self) -> Array:
        """The matrix that turns independent normals into a year's shocks, for a volatility of 1.

        By equation 3, each month adds its own innovation to the rate, which decays from then on.
        """
        k, month = self.factor.reversion, 1 / 12
        innovation = math.sqrt(-math.expm1(-2 * k * month) / (2 * k))
        lag = _MONTHS[:, None] - _MONTHS
        rates = np.where(lag >= 0, innovation * np.exp(-k * month * lag), 0)
        # The month's Brownian step goes almost, but not wholly, with its innovation.
        with_innovation = self.equity.correlation * self.factor.duration(month) / innovation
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
        model = self.factor
        last = _SUM_BEFORE_JUNE if june else _EQUITY_SHOCK if equity else _YEARLY_SUM
        decay = np.exp(-model.reversion * _MONTHS / 12)

        def rates(which: int, decays: Array, opening: Array, normals: Sequence[Array]) -> Array:
            """A sum of month-end rates: what is left of the opening rate, and the year's shocks."""
            total = _combine(model.volatility * self.cholesky[which, : which + 1], normals)
            total += decays.sum() * opening
            total += (1 - decays).sum() * model.long_run
            return total

        opening = np.full(draws.paths, model.start)
        for time, normals in enumerate(zip(*map(draws.normals, range(last + 1)), strict=False)):
            early = decay[:MONTHS_BEFORE_JUNE]
            year = MarketYear(
                time=time,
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
        of_factor = ((year.opening_rate - year.closing_rate) * 0.5 + year.yearly_sum) * (1 / 12)
        return of_factor + self._shift(year.time, 1)

    def log_price(self, time: float, maturity: float, rate: Array) -> Array:
        """The log price at `time` of a bond with `maturity` years to run, given `factor`'s rate."""
        return self.factor.log_price(maturity, rate) - self._shift(time, maturity)

    def bond_return(self, year: MarketYear, maturity: int) -> Array:
        """The log return of a zero-coupon bond that is sold after a year (equation 14)."""
        sold = self.log_price(year.time + 1, maturity - 1, year.closing_rate)
        return sold - self.log_price(year.time, maturity, year.opening_rate)

    @property
    def opening_olo(self) -> float:
        """The OLO's 10-year yield on the market's first day."""
        return float(self._olo_sum([0], np.array(self.factor.start)))

    def olo_yield(self, year: MarketYear) -> Array:
        """The OLO's 10-year yield on the year's first day."""
        return self._olo_sum([year.time], year.opening_rate)

    def olo_sums(self, year: MarketYear) -> tuple[Array, Array | None]:
        """The sum of the year's twelve month-end OLO yields, and that of those before June."""
        months, early = (year.time + _MONTHS / 12).tolist(), year.sum_before_june
        before_june = None if early is None else self._olo_sum(months[:MONTHS_BEFORE_JUNE], early)
        return self._olo_sum(months, year.yearly_sum), before_june

    def _olo_sum(self, times: Sequence[float], rate_sum: Array) -> Array:
        """The sum of the OLO's yields at these times, given the sum of `factor`'s rates at them."""
        known = sum(self._shift(t, OLO_MATURITY) / OLO_MATURITY + self.olo_spread for t in times)
        return self.factor.zero_rate(OLO_MATURITY, rate_sum, len(times)) + known

    def equity_return(self, cash_return: Array, shock: Array) -> Array:
        """The year's log return on equity (equation 16).

        It is the exact lognormal step that equation 15 approximates.
        """
        volatility = self.equity.volatility
        return volatility * shock + cash_return + (self.equity.premium - volatility**2 / 2)
