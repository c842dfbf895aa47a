from itertools import islice

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tasks.engines.monte_carlo import BLOCK, Draws, Threshold
from tasks.engines.statistics import PERCENTILES, statistics


def figures(sample, *thresholds):
    found = statistics(np.array(sample, float), thresholds)
    return {name: (value, error) for name, value, error, *_ in found}


@given(
    st.lists(st.floats(-100, 100), min_size=2, max_size=50),
    st.integers(0, 200),
)
def test_statistics_are_numpys(values, at_the_floor):
    sample = np.array([*values, *[min(values)] * at_the_floor])
    found = figures(sample, Threshold(0.123))
    expected = (sample.mean(), sample.std(ddof=1) / np.sqrt(len(sample)))
    assert found["mean"] == pytest.approx(expected, abs=1e-9)
    percentiles = [found[f"p{p}"][0] for p in PERCENTILES]
    assert percentiles == pytest.approx(np.percentile(sample, PERCENTILES), abs=1e-9)
    assert found["prob_above_12.3%"][0] == (sample > 0.123).mean()


def test_standard_errors_are_the_spread_of_repeated_samples():
    """The spread of 600 estimates is itself known to 3%, so 12% is four standard errors."""
    samples = np.random.default_rng(1).lognormal(0, 0.5, (600, 5_000))
    runs = [figures(sample, Threshold(1.5), Threshold(1, above=False)) for sample in samples]
    for name in runs[0]:
        values, errors = np.array([run[name] for run in runs]).T
        assert errors.mean() == pytest.approx(values.std(), rel=0.12), name


def test_a_constant_is_exact_and_rounding_noise_passes_no_threshold():
    assert set(figures([0.0175] * 1000).values()) == {(0.0175, 0)}
    found = figures([1 - 1e-15, 1 + 1e-15], Threshold(1), Threshold(1, above=False))
    assert found["prob_above_100%"] == found["prob_below_100%"] == (0, 0)


def test_draws_depend_on_the_seed_and_the_paths_number_alone():
    def third_year(draws, factor=0):
        return next(islice(draws.normals(factor), 2, None))

    many = third_year(Draws(1, 3 * BLOCK))
    assert np.array_equal(third_year(Draws(1, 7)), many[:7])
    assert np.array_equal(third_year(Draws(1, 7, first_block=2)), many[2 * BLOCK :][:7])
    assert not np.isin(third_year(Draws(2, 7)), many).any()
    assert not np.isin(third_year(Draws(1, 7), factor=1), many).any()
