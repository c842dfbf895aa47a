"""The sampling noise of simulated figures, and the standard error of their sums and differences.

Runs with one seed share their draws path by path, so much of their noise cancels in a difference.
To tell how much, the paths are dealt into batches in turn, and each figure keeps the part of its
error that comes from each batch (the method of batch means). A path is in the same batch whatever
the number of paths. So this also holds where two runs share only some paths or some risk factors.
"""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

# Both are part of the warehouse's format. With 64 batches an error is itself good to about 9%.
BATCHES = 64
# Batch errors are stored as whole numbers, of which this many make the figure's standard error.
STEPS = 2000
_MOST_STEPS = 2.0**15 - 1


class Noise(NamedTuple):
    """The sampling noise of one figure.

    Attributes:
        std_error: None if the figure is not simulated.
        batches: Each batch's part of the error, in the figure's unit. Their squares add up to
            about the square of `std_error`. None if the run is older than these.
        seed: The seed of the draws. Figures of different seeds are independent.
    """

    std_error: float | None
    batches: NDArray[np.float64] | None
    seed: int | None

    @classmethod
    def of(
        cls, std_error: float | None, batch_errors: Sequence[int] | None, seed: int | None
    ) -> Self:
        """The noise of a row of results, from its columns of these names."""
        if std_error is None or batch_errors is None:
            return cls(std_error, None, seed)
        return cls(std_error, np.asarray(batch_errors) * (std_error / STEPS), seed)


def in_steps(shares: NDArray[np.float64]) -> NDArray[np.int16]:
    """Batch errors as they are stored, given as shares of their figure's standard error."""
    return np.asarray(np.rint(shares * STEPS).clip(-_MOST_STEPS, _MOST_STEPS), np.int16)


def error_of_sum(terms: Iterable[tuple[float, Noise]]) -> float | None:
    """The standard error of a sum of figures, each given with its weight.

    It is None if none of them is simulated, or if one comes from a run that kept no batches.
    The SQL macro `compare` does the same for a difference.
    """
    by_seed: dict[int | None, list[tuple[float, NDArray[np.float64]]]] = {}
    for weight, noise in terms:
        if noise.std_error is not None:
            if noise.batches is None:
                return None
            own = (abs(weight) * noise.std_error, weight * noise.batches)
            by_seed.setdefault(noise.seed, []).append(own)
    errors = []
    for group in by_seed.values():
        own_errors, batches = zip(*group, strict=True)
        estimate = math.hypot(*np.sum(batches, axis=0))
        # The figures' own errors are exact, and bound that of their sum whatever the correlation.
        most = math.fsum(own_errors)
        errors.append(min(max(estimate, 2 * max(own_errors) - most), most))
    return math.hypot(*errors) if errors else None


def error_of_difference(a: Noise, b: Noise) -> float | None:
    """The standard error of b - a, or None as for `error_of_sum`."""
    return error_of_sum([(-1, a), (1, b)])
