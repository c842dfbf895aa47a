import numpy as np
import pytest

from tasks.engines.avs.spending import time_in_payment

YEARS_SINCE = np.arange(12)


def test_a_pension_of_two_years_falls_in_three_calendar_years():
    assert time_in_payment(YEARS_SINCE[:4], np.array(2)).tolist() == [0.5, 1, 0.5, 0]


@pytest.mark.parametrize("limit", [0, 0.25, 1, 2.5, 10])
def test_the_time_in_payment_adds_up_to_the_limit(limit):
    assert time_in_payment(YEARS_SINCE, np.array(limit)).sum() == pytest.approx(limit)
