"""The errors of a solved run are the spread of its figures over seeds."""

import numpy as np
import pytest

from schemas.metrics import Headline
from tasks import steps
from tasks.analysis.lookup import figures_of
from tests.support import DATA, compute, scenarios

BURDEN = Headline("cumulative_burden", 2033, "mean", "employer")
TARGET = Headline("coverage_probability", 2033, "mean")
ROWS = [
    BURDEN,
    Headline("solved_value", 2033),
    Headline("coverage_ratio", 2033, "p5"),
    # It has no error in a run that solves nothing.
    Headline("required_return", 2026, "mean"),
]
SMALL = ("fund-recovery-in-seven-years", "years.last=2033", "simulation.paths=1000")


def test_errors_include_the_noise_of_the_solved_value():
    found = []
    for scenario in scenarios(DATA / "cases/analysis/solved-standard-error.yaml"):
        results = steps.compute(steps.check(scenario, steps.ingest(scenario)), lambda done: None)
        figures = figures_of(results.table, [*ROWS, TARGET])
        assert (round(figures[TARGET].value, 2), figures[TARGET].std_error) == (0.75, 0)
        found.append([(figures[row].value, figures[row].std_error) for row in ROWS])
    values, errors = np.transpose(found, (2, 0, 1))
    # The spread over 40 seeds is itself good to 11%.
    assert errors.mean(0) / values.std(0, ddof=1) == pytest.approx(1, rel=0.25)


def test_a_step_that_no_seed_would_change_adds_no_noise():
    solved = compute(*SMALL, "solve.step=10%")
    keys = [f"measures.underfunded.{who}_contribution=10%" for who in ("employer", "member")]
    stated = compute(*SMALL, "solve=null", *keys)
    for row in (BURDEN, TARGET):
        [a], [b] = (figures_of(each.table, [row]).values() for each in (solved, stated))
        assert a.std_error == pytest.approx(b.std_error)
