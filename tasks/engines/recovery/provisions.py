"""How the provisions that are stated as amounts move from one 31 December to the next."""

from collections.abc import Mapping

import numpy as np

from tasks.engines.arrays import Figure

# The key of provisions that are given as one sum, with no purpose.
UNNAMED = ""
RATE_CUT, RETIREMENT_LOSSES = "rate_cut", "retirement_losses"


def used_up(
    provisions: Mapping[str, Figure], *, revaluation: Figure, conversion_loss: Figure
) -> dict[str, Figure]:
    """The provisions after they have paid what they can of the year's costs that they are for."""
    costs = {RATE_CUT: revaluation, RETIREMENT_LOSSES: conversion_loss}
    return {
        name: amount - np.clip(costs[name], 0, amount) if name in costs else amount
        for name, amount in provisions.items()
    }


def carried(
    provisions: Mapping[str, Figure], *, unnamed_share: float, capitals: Figure
) -> dict[str, Figure]:
    """A dynamic fund's provisions: a named amount stays, and a sum follows the `capitals`."""
    return {
        name: unnamed_share * capitals if name == UNNAMED else amount
        for name, amount in provisions.items()
    }
