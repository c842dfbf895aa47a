"""The standard errors of a solved run, which include the noise of the solved value.

On other draws the target would be off by its error, the solved value would make up for that, and
every figure would move along its slope. That is the delta method, applied batch by batch.
"""

import math
from typing import NamedTuple

import numpy as np
import polars as pl

from schemas.metrics import Headline
from schemas.noise import BATCHES, STEPS, Noise, error_of_sum, in_steps
from tasks.engines.arrays import Array

# How far the normal distribution is followed, in standard errors, and at how many points.
_REACH, _POINTS = 5, 2001


class Trial(NamedTuple):
    """The figures of a run at one value of the solved keys, which is given as a tick."""

    tick: int
    table: pl.DataFrame


class SolvedNoise(NamedTuple):
    """The noise of a solved value, in ticks.

    `smooth` follows the target's noise. `rounding` is the rest, which whole steps add to it.
    """

    smooth: Noise
    rounding: Noise

    @property
    def batches(self) -> Array:
        """The batch errors of both parts together."""
        return np.asarray(sum(part.batches for part in self if part.batches is not None))


def solved_noise(target: Noise, slope: float, overshoot: float | None) -> SolvedNoise:
    """The noise of the first tick at which a target with this slope per tick is reached.

    `overshoot` is the share of a step by which that tick lies past the exact crossing, or None
    if the steps are too fine to matter. Coarse steps hide some of the crossing's noise, and all
    of it if the crossing is far from both neighbouring ticks.
    """
    assert target.std_error
    assert target.batches is not None
    error, batches = target.std_error / abs(slope), -target.batches / slope
    if overshoot is None:
        return SolvedNoise(Noise(error, batches, 0), Noise(0, np.zeros(BATCHES), 1))
    normal = np.linspace(-_REACH, _REACH, _POINTS)
    weights = np.exp(-(normal**2) / 2)
    ticks = np.ceil(error * normal - overshoot)
    [[_, covariance], [_, variance]] = np.cov(normal, ticks, aweights=weights, ddof=0)
    rest = math.sqrt(max(variance - covariance**2, 0))
    # The rest is independent of the target's noise, so any direction stands for it.
    direction = np.random.default_rng(round(abs(overshoot) * 1000)).choice([-1, 1], BATCHES)
    return SolvedNoise(
        Noise(covariance, batches * covariance / error, 0),
        Noise(rest, direction * rest / math.sqrt(BATCHES), 1),
    )


def with_solved_noise(solution: Trial, low: Trial, high: Trial, noise: SolvedNoise) -> pl.DataFrame:
    """The solution's figures, with errors that include the noise of the solved value.

    Slopes are taken between the trials `low` and `high`. An exact figure that moves with the
    solved value gets an error too.
    """
    table = solution.table
    errors, stored = table["std_error"].to_list(), table["batch_errors"].to_list()
    for row, slope in enumerate(_slopes(solution, low, high).tolist()):
        if not slope:
            continue
        own = Noise.of(errors[row], stored[row], noise.smooth.seed)
        error = error_of_sum([(1, own), *((slope, part) for part in noise)]) or 0.0
        # All that is left of the target's own error is that of storing its batches.
        if error < (own.std_error or 0) / STEPS:
            errors[row], stored[row] = 0.0, [0] * BATCHES
        elif error:
            batches = slope * noise.batches + (0 if own.batches is None else own.batches)
            errors[row], stored[row] = error, in_steps(batches / error).tolist()
    return table.with_columns(
        std_error=pl.Series(errors, dtype=pl.Float64),
        batch_errors=pl.Series(stored, dtype=pl.List(pl.Int16)),
    )


def _slopes(solution: Trial, low: Trial, high: Trial) -> Array:
    """Each figure's change for one tick. The solution stands in for a trial that lacks it."""
    keys, own = solution.table.select(Headline._fields), solution.table["value"].to_numpy()
    ticks, values = [], []
    for trial in (low, high):
        found = keys.join(trial.table, on=Headline._fields, how="left", maintain_order="left")
        has = np.isfinite(value := found["value"].to_numpy())
        ticks.append(np.where(has, trial.tick, solution.tick))
        values.append(np.where(has, value, own))
    rise = values[1] - values[0]
    rise[np.isclose(values[1], values[0], rtol=1e-12, atol=0)] = 0
    return np.asarray(rise / np.maximum(ticks[1] - ticks[0], 1))
