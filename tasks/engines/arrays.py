"""The array types that the engines share, and two helpers for them."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
# An array, or one number where all its cells agree.
Figure = Array | float


def total(figures: Iterable[Figure]) -> Figure:
    """The sum of the figures in their order, skipping plain zeros to save a pass over an array."""
    first, *others = [each for each in figures if np.ndim(each) or each] or [0.0]
    return sum(others, first)


def plain(figure: Figure) -> Figure:
    """The figure as a number if it is an array of one cell, since that is many times quicker."""
    return figure.item() if isinstance(figure, np.ndarray) and figure.size == 1 else figure
