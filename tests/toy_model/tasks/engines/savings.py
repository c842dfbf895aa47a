"""Compound interest. Arrays are by [year]."""

import numpy as np

from tasks.engines.arrays import Array


def balances(deposits: Array, interest: float) -> Array:
    """The balance on each 31 December, when deposits are paid on that day."""
    growth = (1 + interest) ** np.arange(len(deposits))
    return growth * np.cumsum(deposits / growth)
