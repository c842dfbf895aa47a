"""The amount of a full pension, by income class and civil status (section 4.1).

Amounts are in minimum pensions. A class C is a yearly income of C × 1.2 monthly minimum pensions.
"""

from typing import NamedTuple

import numpy as np

from tasks.engines.arrays import Array
from tasks.engines.avs.months import STATUSES, TWO_PENSIONS, WIDOWED

CLASSES = np.arange(10, 61)  # Yearly incomes, in steps of 1.2 monthly minimum pensions.


class Formula(NamedTuple):
    """The legal formula that turns an income class into a pension (art. 34 and 35bis LAVS).

    It is two straight lines that meet at the class `bend`, then a maximum.
    """

    low_base: float
    low_slope: float
    bend: float
    high_base: float
    high_slope: float
    maximum: float
    widowed_supplement: float

    def basic(self, classes: Array) -> Array:
        """The full pension of each income class: F⁰(C) of section 4.1."""
        low, high = (
            self.low_base + self.low_slope * classes,
            self.high_base + self.high_slope * classes,
        )
        return np.where(classes < self.bend, low, high).clip(1, self.maximum)

    def widowed(self, classes: Array) -> Array:
        """The full pension with the widowed person's supplement: F(C, 3) of section 4.1."""
        return np.minimum(self.basic(classes) * (1 + self.widowed_supplement), self.maximum)

    def capped(self, classes: Array, spouse_classes: Array, couple_cap: float) -> Array:
        """A spouse's full pension after the couple's cap: F(C, C*) of section 4.1.

        The cap is in maximum pensions (art. 35 LAVS).
        """
        own = self.basic(classes)
        return own * np.minimum(couple_cap * self.maximum / (own + self.basic(spouse_classes)), 1)


class Incomes(NamedTuple):
    """The distribution of pensioners over income classes, and the share who are separated.

    In section 4.1, `classes` is π(C) by [sex, status, class], `spouse_classes` is p(C* | C) by
    [sex, class, spouse's class], and `separated` is pˢ.
    """

    classes: Array
    spouse_classes: Array
    separated: float


def weighted_factors(formula: Formula, incomes: Incomes, couple_cap: float) -> Array:
    """Each income class's full pension times its share of pensioners.

    This is π(C | e) × f(C, e) of section 4.1, by [sex, status, class]. The legally separated escape
    the couple's cap.
    """
    classes = CLASSES.astype(float)
    factors = np.tile(formula.basic(classes), (2, len(STATUSES), 1))
    factors[:, WIDOWED] = formula.widowed(classes)
    together = (incomes.spouse_classes * formula.capped(classes[:, None], classes, couple_cap)).sum(
        2
    )
    factors[:, TWO_PENSIONS] += (1 - incomes.separated) * (together - factors[:, TWO_PENSIONS])
    weighted: Array = incomes.classes * factors
    return weighted
