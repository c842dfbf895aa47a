import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tasks.engines.population.past import observed_year
from tests.tasks.engines.population.balances import SHAPE, assert_balances

seeds = given(st.integers(0, 2**32))


@seeds
def test_an_observed_year_keeps_its_stock_and_its_registered_totals(seed):
    random = np.random.default_rng(seed)
    previous, closing = random.uniform(0, 5e4, (2, *SHAPE))
    year = observed_year(previous, closing, random.uniform(0, 0.4, SHAPE), 80_000, 70_000)
    assert_balances(year, previous)
    assert np.array_equal(year.closing, closing)
    assert (year.births.sum(), year.deaths.sum()) == pytest.approx((80_000, 70_000))
