"""Section 4.1: the full pension, in minimum pensions, by income class and civil status.

A class C is a yearly income of C × 1.2 monthly minimum pensions.
"""

from typing import NamedTuple

import numpy as np

from tasks.engines.arrays import Array
from tasks.engines.avs.months import STATUSES, TWO_PENSIONS, WIDOWED

CLASSES = np.arange(10, 61)  # Yearly incomes, in steps of 1.2 monthly minimum pensions.


class Formula(NamedTuple):
    """Art. 34 and 35bis LAVS: two straight lines that meet at `bend`, then a maximum."""

    low_base: float
    low_slope: float
    bend: float
    high_base: float
    high_slope: float
    maximum: float
    widowed_supplement: float

    def basic(self, classes: Array) -> Array:
        """F⁰(C)."""
        low, high = (
            self.low_base + self.low_slope * classes,
            self.high_base + self.high_slope * classes,
        )
        return np.where(classes < self.bend, low, high).clip(1, self.maximum)

    def widowed(self, classes: Array) -> Array:
        """F(C, 3)."""
        return np.minimum(self.basic(classes) * (1 + self.widowed_supplement), self.maximum)

    def capped(self, classes: Array, spouse_classes: Array, couple_cap: float) -> Array:
        """F(C, C*). The cap is in maximum pensions."""
        own = self.basic(classes)
        return own * np.minimum(couple_cap * self.maximum / (own + self.basic(spouse_classes)), 1)


class Incomes(NamedTuple):
    """π(C) by [sex, status, class]; p(C* | C) by [sex, class, spouse's class]; p_s."""

    classes: Array
    spouse_classes: Array
    separated: float


def weighted_factors(formula: Formula, incomes: Incomes, couple_cap: float) -> Array:
    """π(C | e) × f(C, e), by [sex, status, class]. The legally separated escape the cap."""
    classes = CLASSES.astype(float)
    factors = np.tile(formula.basic(classes), (2, len(STATUSES), 1))
    factors[:, WIDOWED] = formula.widowed(classes)
    together = (incomes.spouse_classes * formula.capped(classes[:, None], classes, couple_cap)).sum(
        2
    )
    factors[:, TWO_PENSIONS] += (1 - incomes.separated) * (together - factors[:, TWO_PENSIONS])
    weighted: Array = incomes.classes * factors
    return weighted
