"""The formula of article 24 § 3, from 24-month averages of the OLO yield to the legal rate.

One set of rules serves the real history and every simulated path. Rates are fractions. The
formula's result is the law's share of the average, before rounding, floor and cap.
"""

from collections import deque
from typing import Literal, NamedTuple

import numpy as np

from tasks.engines.arrays import Array

# The averaging window is the shape of the formula, not one of its dated figures: the market's
# exact sampling and `MovingAverage` are derived for two years that end in May or in December.
AVERAGED_MONTHS = 24
MONTHS_BEFORE_JUNE = 5
AverageUntil = Literal["june", "january"]
ChangeTest = Literal["previous_result", "rate_in_force"]

# Far below a basis point, far above rounding noise: an exact tie must not depend on floats.
_TIE = 1e-12


class Rule(NamedTuple):
    """The figures of article 24 § 3 that set one year's legal rate.

    An `imposed` rate replaces the formula. A `real_result` replaces a path's own result in next
    year's test of whether the rate changes.
    """

    share: float
    floor: float
    cap: float
    step: float
    change_test: ChangeTest | None
    imposed: float | None
    real_result: float | None = None


def averaged_months(year: int, until: AverageUntil) -> range:
    """The months whose yields set a year's rate (§ 3), numbered 12 × year + month - 1."""
    end = 12 * year if until == "january" else 12 * (year - 1) + MONTHS_BEFORE_JUNE
    return range(end - AVERAGED_MONTHS, end)


class MovingAverage:
    """The 24-month average of the OLO yield on simulated paths, advanced a year at a time."""

    def __init__(self, past_yields: Array, until: AverageUntil) -> None:
        """Start from the yields of the three years before the first, by [year, month]."""
        self._until = until
        self._yearly = deque(past_yields.sum(axis=1, keepdims=True), 3)
        self._before_june = deque(past_yields[:, :MONTHS_BEFORE_JUNE].sum(axis=1, keepdims=True), 3)

    def add_year(self, yearly_sum: Array, sum_before_june: Array | None) -> None:
        """Move on a year, given the sum of its monthly yields and of those before June."""
        self._yearly.append(yearly_sum)
        if sum_before_june is not None:
            self._before_june.append(sum_before_june)

    def value(self) -> Array:
        """The average yield that sets the rate of the year that starts now."""
        first, second, last = self._yearly
        if self._until == "june":
            last = first - self._before_june[0] + self._before_june[2]
        average: Array = (second + last) * (1 / AVERAGED_MONTHS)
        return average


def to_step(rate: Array, step: float, *, down: bool = False) -> Array:
    """Round rates to the nearest multiple of `step`, a tie upwards, or else `down`.

    The result equals the rate as one writes it: seven steps of 0.0025 are exactly 0.0175.
    """
    steps = rate * (1 / step)
    steps += _TIE / step + (0 if down else 0.5)
    np.floor(steps, out=steps)
    steps /= 1 / step
    return steps


def next_rate(result: Array, rule: Rule, previous_result: Array, previous_rate: Array) -> Array:
    """A year's legal rate: the formula's result, rounded and kept between floor and cap.

    This is equation 1 of Xhaët (2020), with the clause of § 3 that keeps last year's rate when the
    result has moved by less than a step.
    """
    if rule.imposed is not None:
        return np.full_like(result, rule.imposed)
    rate = to_step(result, rule.step)
    if rule.change_test:
        reference = previous_result if rule.change_test == "previous_result" else previous_rate
        rate = np.where(np.abs(result - reference) < rule.step - _TIE, previous_rate, rate)
    return rate.clip(rule.floor, rule.cap, out=rate)
