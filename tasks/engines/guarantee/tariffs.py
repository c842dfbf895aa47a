"""An insurer's tariff and profit sharing on a simulated market."""

from typing import NamedTuple

import numpy as np

from tasks.engines.arrays import Array


class YieldLinked(NamedTuple):
    """A rate that is each 1 January's 10-year yield less a margin, within a floor and a cap."""

    margin: float
    floor: float = -np.inf
    cap: float = np.inf


# The rates that a scenario states by [year], or their link to the yield.
InsurerRate = Array | YieldLinked


def on_paths(rate: InsurerRate, yields: Array) -> Array:
    """An insurer's rate by [year, path], given the opening 10-year yields by [year, path]."""
    if isinstance(rate, YieldLinked):
        return np.clip(yields - rate.margin, rate.floor, rate.cap)
    return np.broadcast_to(rate[:, None], yields.shape)
