"""Death probabilities by age reached: d(a) of section 1.1, by [sex, age]."""

import numpy as np

from tasks.engines.arrays import Array
from tasks.engines.population.balance import OPEN_AGE

# Assumed: most infant deaths come in the first weeks, so in the calendar year of birth.
_INFANT_DEATHS_IN_YEAR_OF_BIRTH = 0.85


def from_central_rates(rates: Array) -> Array:
    """Death probabilities by age reached, d(a) of section 1.1, from central rates m(x).

    The rates are by completed age, 0 to 99 or beyond, and the last holds for ever. Who reaches age
    a in the year spends half of it aged a - 1, and half aged a.
    """
    held = np.concatenate([rates, rates[:, -1:]], axis=1)
    force = np.empty_like(held)
    force[:, 2:] = (held[:, 1:-1] + held[:, 2:]) / 2
    force[:, 0] = _INFANT_DEATHS_IN_YEAR_OF_BIRTH * rates[:, 0]
    force[:, 1] = rates[:, 0] - force[:, 0] + rates[:, 1] / 2
    probability = -np.expm1(-force)
    return np.column_stack([probability[:, :OPEN_AGE], _open_class(probability[:, OPEN_AGE:])])


def _open_class(probability: Array) -> Array:
    """The death probability of the open age class, from those of its single ages.

    In a stationary class each entrant dies once, so d = 1 / the years begun in it.
    """
    survivors = np.cumprod(1 - probability[:, :-1], axis=1)
    last = np.maximum(probability[:, -1], 1e-12)
    years_begun: Array = 1 + survivors[:, :-1].sum(axis=1) + survivors[:, -1] / last
    return 1 / years_begun


def scaled_deaths(exposed: Array, probability: Array, total: float) -> Array:
    """Deaths that sum to `total`, with the force of mortality scaled alike at every age.

    Unlike scaling the probabilities, this can never take more than a cohort holds.
    """
    force = -np.log1p(-probability)
    factor = 0.0
    # Deaths are concave in the factor, so Newton's method climbs to the root from zero.
    for _ in range(200):
        deaths: Array = -exposed * np.expm1(-factor * force)
        if abs(total - deaths.sum()) <= 1e-13 * total:
            return deaths
        slope = ((exposed - deaths) * force).sum()
        if slope <= 1e-9:
            break
        factor += (total - deaths.sum()) / slope
    raise ValueError(f"{total:,.0f} deaths cannot come from {exposed.sum():,.0f} persons")
