"""What a generation gets for its contributions, to compare generations (Wetzel, section 3).

Flows are by [year], and service values by [year][path].
"""

from collections.abc import Sequence

import numpy as np

from tasks.engines.arrays import Array, Figure, plain

# The error left is about the square of the last step.
_LAST_STEP = 1e-6
_LOWEST_FORCE = -1.0


def present_value(
    amounts: Array, values: Sequence[Figure], discount: Figure
) -> tuple[Figure, Figure]:
    """The present value of `amounts` times `values`, and the same sum weighted by time.

    Both are discounted to the first year, by Horner's scheme. The second over the first is the
    duration, which Newton's method needs.
    """
    worth: Figure = 0.0
    slope: Figure = 0.0
    discount = plain(discount)
    last = np.flatnonzero(amounts).max(initial=0)
    for amount, value in zip(amounts[last::-1].tolist(), values[last::-1], strict=True):
        slope = slope * discount + worth
        worth = worth * discount + amount * value if amount else worth * discount
    return worth, slope * discount


def internal_rate_of_return(
    bought: Array, costs: Sequence[Figure], paid: Array, values: Sequence[Figure]
) -> Array:
    """The rate at which a generation's pensions are worth its contributions, by [path].

    Contributions are `bought` times `costs`, and pensions `paid` times `values`. The rate is found
    by Newton's method on the logarithm of pensions over contributions, which is nearly straight.
    Where pensions stop too early to repay the contributions at any rate, it is -100%.
    """
    force = np.zeros(1)
    for _ in range(100):
        discount = np.exp(-force)
        cost, cost_time = present_value(bought, costs, discount)
        worth, time = present_value(paid, values, discount)
        nothing = np.atleast_1d(worth <= 0)
        worth = np.where(nothing, cost, worth)
        wait = np.maximum(time / worth - cost_time / cost, 0.5)
        step = (np.log(worth / cost) / wait).clip(-0.2, 0.2)
        last, force = force, np.maximum(force + step, _LOWEST_FORCE)
        if np.abs(force - last).max() < _LAST_STEP:
            break
    return np.where(nothing | (force <= _LOWEST_FORCE), -1.0, np.expm1(force))
