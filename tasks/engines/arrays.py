"""The engines' arrays."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
# An array, or one number where all its cells agree.
Figure = Array | float


def total(figures: Iterable[Figure]) -> Figure:
    """Their sum in order, with no pass over a long array to add a plain zero."""
    first, *others = [each for each in figures if np.ndim(each) or each] or [0.0]
    return sum(others, first)
