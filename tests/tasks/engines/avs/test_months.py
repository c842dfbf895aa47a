from itertools import product

import numpy as np
import pytest

from tasks.engines.avs import months
from tasks.engines.avs.retirement import BEFORE_JANUARY, WHOLE_YEAR, Window


@pytest.mark.parametrize("window", [WHOLE_YEAR, BEFORE_JANUARY, Window(4, 12), Window(1, 3)])
def test_months_are_those_of_a_calendar_walk(window):
    """Every month of every event, for a married person whose spouse is not yet retired."""
    table = months.expected_months(window)
    np.testing.assert_allclose(table[months.ALL_MONTHS].sum(axis=-1), 12)
    for events in product((0, 1), repeat=3):
        dates = [range(1, 13) if happens else [13] for happens in events]
        cases = list(product(range(window.first, window.last + 1), *dates))
        counted = np.zeros((3, 5))
        for retires, dies, spouse_retires, spouse_dies in cases:
            for month in range(retires + 1, min(dies, 12) + 1):
                status = months.TWO_PENSIONS if month > spouse_retires else months.ONE_PENSION
                status = months.WIDOWED if month > spouse_dies else status
                counted[:, status] += 1, dies >= 12, month == 12
        np.testing.assert_allclose(
            table[:, months.ONE_PENSION, *events, :5], counted / len(cases), atol=1e-12
        )
