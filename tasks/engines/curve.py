"""A curve of interest rates, and the discount factors that it gives. Time is in years."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from tasks.engines.arrays import Array


@dataclass(frozen=True, eq=False)
class Curve:
    """Zero-coupon rates, compounded yearly, at rising maturities.

    Between two maturities the forward rate is constant. The first rate holds before the first
    maturity, and the last rate after the last.
    """

    maturities: Array
    rates: Array

    @classmethod
    def flat(cls, rate: float) -> Self:
        """The curve with one rate at every maturity."""
        return cls(np.ones(1), np.array([rate]))

    def log_discount(self, maturity: Array | float) -> Array:
        """The logarithm of today's price of 1 paid at each maturity."""
        knots = -self.maturities * np.log1p(self.rates)
        within = np.interp(maturity, np.r_[0, self.maturities], np.r_[0, knots])
        beyond = np.maximum(maturity - self.maturities[-1], 0)
        return np.asarray(within - beyond * np.log1p(self.rates[-1]))

    def discount(self, maturity: Array | float) -> Array:
        """Today's price of 1 paid at each maturity."""
        return np.exp(self.log_discount(maturity))

    def rate(self, maturity: float) -> float:
        """The yearly compounded rate at one maturity."""
        return float(np.expm1(-self.log_discount(maturity) / maturity))

    def shifted(self, shift: float) -> "Curve":
        """This curve with `shift` added to each of its rates."""
        return Curve(self.maturities, self.rates + shift)
