"""The standard error of a difference, against closed forms and the spread over many samples."""

import math

import numpy as np
import pytest

from schemas.noise import Noise, error_of_difference, error_of_sum
from tasks.engines.monte_carlo import Threshold
from tasks.models.shared.results import Collector

STATISTICS = ("mean", "p5", "p50", "prob_below_90%", "prob_above_110%", "es95")
EXACT = Noise(None, None, None)


def figures(sample, seed=1):
    collector = Collector(simulated=True)
    thresholds = [Threshold(0.9, above=False), Threshold(1.1)]
    collector.distribution("x", 2030, sample, thresholds=thresholds, shortfalls=[95])
    return {
        row.statistic: (
            row.value,
            Noise.of(row.std_error, np.frombuffer(row.batch_errors, np.int16), seed),
        )
        for row in collector.rows
    }


def draws(seed, paths=2000):
    return np.random.default_rng(seed).normal(size=(paths, 2)).T


PAIRS = {
    "close": lambda z, w: (z, z + 0.03 * w + 0.02),
    "far": lambda z, w: (z, 0.8 * z + 0.5 * w),
    "opposed": lambda z, w: (z, -z),
    "other risk factor": lambda z, w: (z, w),
    "fewer paths": lambda z, w: (z, z[:1300]),
}


@pytest.mark.parametrize("pair", PAIRS)
def test_stated_errors_are_the_spread_of_the_difference_over_seeds(pair):
    found = []
    for seed in range(200):
        a, b = (figures(np.exp(0.15 * each)) for each in PAIRS[pair](*draws(seed)))
        found.append(
            [(b[s][0] - a[s][0], error_of_difference(a[s][1], b[s][1])) for s in STATISTICS]
        )
    differences, errors = np.transpose(found, (2, 0, 1))
    # The spread of 200 differences is itself good to 5%.
    assert errors.mean(0) / differences.std(0, ddof=1) == pytest.approx(1, rel=0.2)


def test_a_percentile_that_no_path_crosses_still_has_the_error_of_its_change():
    found = []
    for seed in range(200):
        z, w = draws(seed)
        (before, a), (after, b) = figures(z)["p5"], figures(z + 0.001 * w)["p5"]
        found.append((after - before, error_of_difference(a, b)))
    differences, errors = np.transpose(found)
    assert np.median(errors) == pytest.approx(differences.std(), rel=0.25)


def test_the_error_of_a_difference_of_means_is_that_of_the_paths_differences():
    z, w = draws(1, 70_001)
    error = error_of_difference(figures(z)["mean"][1], figures(z + 0.1 * w)["mean"][1])
    # 64 batches give a standard error to 9%.
    assert error == pytest.approx(0.1 * w.std() / math.sqrt(len(w)), rel=0.25)


def test_what_needs_no_batches_is_exact():
    z, _ = draws(1)
    own, other = figures(z)["p5"][1], figures(2 * z, seed=2)["p5"][1]
    assert error_of_difference(own, own) == 0
    assert error_of_difference(EXACT, own) == pytest.approx(own.std_error)
    assert error_of_difference(own, other) == pytest.approx(math.sqrt(5) * own.std_error)
    assert error_of_sum([(3, own), (1, EXACT)]) == pytest.approx(3 * own.std_error)


def test_exact_figures_and_older_runs_give_no_error():
    assert error_of_difference(EXACT, EXACT) is None
    assert error_of_difference(Noise.of(0.1, None, 1), figures(draws(1)[0])["mean"][1]) is None


def test_a_median_of_whole_years_has_the_error_of_its_jumps():
    def median(times):
        collector = Collector(simulated=True)
        collector.waiting_time("x", 2030, {year: times <= year for year in range(10)})
        [row] = [row for row in collector.rows if row.statistic == "p50"]
        return row.value, Noise.of(row.std_error, np.frombuffer(row.batch_errors, np.int16), 1)

    found = []
    for seed in range(200):
        # Both medians lie at the turn of a year, and so jump with the draws.
        z, _ = draws(seed)
        (before, a), (after, b) = median(4.99 + z), median(5.01 + z)
        found.append((after - before, error_of_difference(a, b)))
    differences, errors = np.transpose(found)
    assert errors.mean() == pytest.approx(differences.std(), rel=0.25)
