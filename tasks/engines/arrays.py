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


def plain(figure: Figure) -> Figure:
    """An array of one cell as a number, which is many times quicker to work with."""
    return figure.item() if isinstance(figure, np.ndarray) and figure.size == 1 else figure
