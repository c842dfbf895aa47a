"""The formulas of technical provisions. They are usual practice: art. 48e OPP 2 fixes none.

Amounts may be arrays, by [member] or by [path].
"""

import numpy as np

from tasks.engines.arrays import Figure


def longevity(pensioner_capital: Figure, *, rate: float, years: int) -> Figure:
    """The provision for longer lives: a share of the capital for each year of the table's age."""
    return pensioner_capital * rate * max(years, 0)


def retirement_loss(
    *, capital: Figure, pension: Figure, factor: Figure, lump_sum_share: float
) -> Figure:
    """What a new pension is worth beyond the capital that buys it, or a gain if negative.

    A lump sum causes no loss. The provision is the sum of the members' positive losses.
    """
    return (1 - lump_sum_share) * (pension * factor - capital)


def rate_cut(cost: Figure, *, year: int, cut_year: int, since: int | None) -> Figure:
    """The provision at the end of `year` for a technical rate that falls on 1 January `cut_year`.

    `cost` is the capital at the new rate less that at the old. It is built in equal steps from
    the closing of `since`, is whole on the eve of the cut, and is gone after it.
    """
    if year >= cut_year:
        return 0.0
    built = 1.0 if since is None else max(year - since + 1, 0) / (cut_year - since)
    provision: Figure = built * np.maximum(cost, 0.0)
    return provision


def few_pensioners(pensioner_capital: Figure, *, heads: Figure, factor: float) -> Figure:
    """The provision for chance in a small portfolio's deaths: factor / √n of its capital."""
    provision: Figure = pensioner_capital * factor / np.sqrt(np.maximum(heads, 1.0))
    return provision
