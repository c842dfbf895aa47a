import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tasks.engines.legal_rate import MovingAverage, Rule, averaged_months, next_rate, to_step

LAW = Rule(0.85, 0.0175, 0.0375, 0.0025, "previous_result", None)


def rate(result, previous_result, previous_rate, **changes):
    now, *before = np.array([[result], [previous_result], [previous_rate]])
    return next_rate(now, LAW._replace(**changes), *before)[0]


@pytest.mark.parametrize(
    ("result", "expected"),
    [(0.0237, 0.0225), (0.02375, 0.025), (0.0242, 0.025), (-0.001, 0.0175), (0.05, 0.0375)],
)
def test_rounding_floor_and_cap(result, expected):
    assert rate(result, 0.01, 0.0175) == expected


def test_the_clause_holds_the_rate_under_25_bp_and_not_at_25():
    assert rate(0.02649, 0.024, 0.025) == 0.025
    assert rate(0.0265, 0.024, 0.025) == 0.0275


def test_a_slow_drift_moves_the_rate_under_one_reading_only():
    assert rate(0.030, 0.028, 0.025) == 0.025
    assert rate(0.030, 0.028, 0.025, change_test="rate_in_force") == 0.03


def test_a_rate_that_the_clause_holds_still_obeys_a_new_floor():
    assert rate(0.01, 0.01, 0.0175, floor=0.02) == 0.02


@given(st.integers(-20, 60))
def test_a_rate_on_the_grid_stays_where_it_is(steps):
    written = np.array([float(f"{steps * 0.0025:.4f}")])
    assert to_step(written, 0.0025, down=True) == written == to_step(written - 0.001, 0.0025)


def test_the_rate_of_2016_averages_june_2013_to_may_2015():
    assert averaged_months(2016, "june") == range(2013 * 12 + 5, 2015 * 12 + 5)


@pytest.mark.parametrize("until", ["june", "january"])
def test_yearly_sums_give_the_average_of_the_same_months(until):
    yields = np.random.default_rng(1).uniform(0, 0.05, (9, 12))
    average = MovingAverage(yields[:3], until)
    for year in range(3, 9):
        assert average.value() == pytest.approx(yields.ravel()[averaged_months(year, until)].mean())
        average.add_year(yields[year].sum(keepdims=True), yields[year, :5].sum(keepdims=True))
