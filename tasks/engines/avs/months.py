"""The months of pension drawn in each civil status, given a year's events (section 4.1).

The events are one's retirement and death, and the spouse's: 16 combinations. Each falls in any of
its months alike, independently, and changes the pension from the next month.
"""

from functools import cache
from itertools import product

import numpy as np

from tasks.engines.arrays import Array
from tasks.engines.avs.retirement import WHOLE_YEAR, Window

# The paper's 1, 2.1, 2.2, 3 and 4.
STATUSES = ("single", "married_one_pension", "married_two_pensions", "widowed", "divorced")
SINGLE, ONE_PENSION, TWO_PENSIONS, WIDOWED, DIVORCED = range(5)
NO_PENSION = len(STATUSES)
# What a table counts: months, months of those still entitled in December, and that month alone.
ALL_MONTHS, MONTHS_IF_DECEMBER, DECEMBER = range(3)


def _has_happened(window: Window) -> Array:
    """For each month, the probability that the event fell in an earlier one."""
    happened: Array = (np.arange(1, 13) - window.first) / (window.last - window.first + 1)
    return happened.clip(0, 1)


def _status_by_month(opening: int, spouse_retires: int, spouse_dies: int) -> Array:
    """The probability of each civil status by [month, status], for one who lives all year."""
    status = np.zeros((12, len(STATUSES)))
    if opening not in (ONE_PENSION, TWO_PENSIONS):
        status[:, opening] = 1
        return status
    happened = _has_happened(WHOLE_YEAR)
    retired = np.ones(12) if opening == TWO_PENSIONS else spouse_retires * happened
    status[:, WIDOWED] = spouse_dies * happened
    status[:, TWO_PENSIONS] = (1 - status[:, WIDOWED]) * retired
    status[:, ONE_PENSION] = (1 - status[:, WIDOWED]) * (1 - retired)
    return status


@cache
def expected_months(retirement: Window) -> Array:
    """The mean months of pension in each civil status, for each combination of events.

    This is E[N_e | e₀, events] of section 4.1, by [count, opening status, Ad, Arc, Adc, status or
    NO_PENSION]. A retirement `BEFORE_JANUARY` is Ar = 0.
    """
    table = np.zeros((3, len(STATUSES), 2, 2, 2, len(STATUSES) + 1))
    retired = _has_happened(retirement)
    for case in product(range(len(STATUSES)), (0, 1), (0, 1), (0, 1)):
        opening, dies, spouse_retires, spouse_dies = case
        status = _status_by_month(opening, spouse_retires, spouse_dies)
        alive = 1 - dies * _has_happened(WHOLE_YEAR)
        table[ALL_MONTHS, *case, :NO_PENSION] = (retired * alive) @ status
        table[ALL_MONTHS, *case, NO_PENSION] = (1 - retired * alive).sum()
        table[MONTHS_IF_DECEMBER, *case, :NO_PENSION] = alive[-1] * retired @ status
        table[DECEMBER, *case, :NO_PENSION] = alive[-1] * retired[-1] * status[-1]
    return table
