"""The collector of results, with and without a simulation."""

import numpy as np
import pytest

from schemas.scenarios.base import Simulation
from tasks.engines.monte_carlo import BLOCK, Draws, Threshold
from tasks.models.execution import Execution
from tasks.models.shared.results import Collector


class RandomWalk:
    years, states = range(2030, 2042), 1

    @property
    def thresholds(self):
        return {"position": [Threshold(1)]}

    def simulate(self, draws):
        position, steps = 0, draws.normals(0)
        for _ in self.years:
            yield [position := position + next(steps)]

    def metrics(self, year, states):
        yield "position", states[0]


def walked(paths, threads=1, progress=lambda done: None, **options):
    collector = Collector(simulated=True)
    simulation = Simulation(paths=paths, seed=1)
    collector.simulate(RandomWalk(), simulation, Execution(threads, progress), **options)
    return collector.rows


def figures(collector):
    return {row.statistic: (row.value, row.std_error) for row in collector.rows}


def test_blocks_threads_and_memory_change_no_digit():
    paths, walk, at_once = 8 * BLOCK + 123, RandomWalk(), Collector(simulated=True)
    for year, [sample] in zip(walk.years, walk.simulate(Draws(1, paths)), strict=True):
        at_once.distribution("position", year, sample, thresholds=[Threshold(1)])
    assert walked(paths) == walked(paths, 2) == walked(paths, 7) == at_once.rows
    assert walked(paths, 2, memory_budget=5 * 8 * paths) == at_once.rows


def test_progress_climbs_to_one_and_only_the_years_asked_are_reported():
    seen = []
    rows = walked(100, 2, seen.append, memory_budget=5 * 8 * 100, years=range(2040, 2050))
    assert seen == sorted(seen)
    assert seen[-1] == 1
    assert {row.year for row in rows} == {2040, 2041}


def test_without_a_simulation_each_sample_is_one_value():
    collector = Collector()
    collector.mean("a", 2030, np.array([True]))
    collector.distribution("b", 2030, -0.0, "men")
    collector.waiting_time("c", 2030, {1: False, 2: True, 3: True})
    collector.waiting_time("never", 2030, {1: False})
    assert str(collector.table().rows()) == str(
        [
            ("a", "all", 2030, "value", 1.0, None, None),
            ("b", "men", 2030, "value", 0.0, None, None),
            ("c", "all", 2030, "value", 2.0, None, None),
        ]
    )


def test_one_number_is_a_sample_on_which_all_paths_agree():
    collector = Collector(simulated=True)
    collector.mean("a", 2030, 0.1)
    collector.distribution("b", 2030, 0.1)
    assert {(row.value, row.std_error) for row in collector.rows} == {(0.1, 0)}


def test_a_quantile_is_numpys():
    collector, sample = Collector(simulated=True), np.random.default_rng(1).normal(size=999)
    collector.quantile("a", 2030, sample, 0.975, per=4)
    assert figures(collector)["value"][0] == pytest.approx(np.quantile(sample, 0.975) / 4)


def test_waiting_times_stop_at_the_horizon():
    """One path in a hundred has its event at each time from 1 to 100, and 52 times are seen."""
    collector, first = Collector(simulated=True), np.arange(100, 0, -1)
    collector.waiting_time("a", 2030, {time: first <= time for time in range(1, 53)})
    found = figures(collector)
    assert list(found) == ["p1", "p5", "p10", "p25", "p50"]
    # A share of 10% has an error of 3 points, and one of 50% an error of 5.
    assert found["p10"] == (10, 3)
    assert found["p50"] == (50, (53 - 45) / 2)
