"""Small parametric stand-ins for the tables that the paper had and that are not public."""

import numpy as np

from tasks.engines.arrays import Array
from tasks.engines.avs.civil_status import AGE_GAPS
from tasks.engines.avs.formula import CLASSES
from tasks.engines.population.balance import AGES

# Assumed, to end the curve of spouses' ages on its young side.
_YOUNGEST_SPOUSE = 18


def income_classes(medians: Array, sigmas: Array) -> Array:
    """The share of pensioners in each income class, if incomes are log-normal.

    It stands in for π(C) of section 4.1, by [sex, status, class]. Incomes round up to a class.
    """
    from scipy.special import ndtr  # Slow to import, and no other model needs it.

    z = np.log(CLASSES[:-1] / medians[..., None]) / sigmas[..., None]
    shares: Array = np.diff(ndtr(z), prepend=0, append=1)
    return shares


def spouse_classes(classes: Array, correlation: float) -> Array:
    """The distribution of a spouse's income class given one's own, by a Gaussian copula.

    It stands in for p(C* | C) of section 4.1, by [sex, class, spouse's class]. `classes` is π(C) by
    sex.
    """
    from scipy.special import ndtr, ndtri

    upper = np.cumsum(classes, axis=1)
    own, edges = (
        ndtri(rank.clip(1e-12, 1 - 1e-12)) for rank in (upper - classes / 2, upper[::-1, :-1])
    )
    z = (edges[:, None] - correlation * own[..., None]) / np.sqrt(1 - correlation**2)
    shares: Array = np.diff(ndtr(z), prepend=0, append=1)
    return shares


def marital_statuses(at_65: Array, widowed_growth: float) -> Array:
    """The shares of new pensioners by [year, sex, age, marital status].

    They stand in for p(e | a) of section 4.1. `at_65` holds the single, widowed and divorced by
    [sex, year]. Between 55 and 75, each year of age widows more of the married.
    """
    single, widowed, divorced = np.repeat(at_65.transpose(0, 2, 1)[..., None], len(AGES), axis=3)
    widowed *= (1 + widowed_growth) ** (AGES.clip(55, 75) - 65)
    return np.stack([single, 1 - single - widowed - divorced, widowed, divorced], axis=-1)


def spouse_ages(usual_gap: float, scale_younger: float, scale_older: float) -> Array:
    """The distribution of the age gap between spouses, by [sex, age, gap].

    It stands in for p(b | a) of section 4.1. A wife's age falls off exponentially on both sides of
    the usual gap, more slowly on the young side.
    """
    wife = AGE_GAPS + usual_gap
    density = np.exp(np.where(wife < 0, wife / scale_younger, -wife / scale_older))
    shares = np.array([density, density[::-1]])[:, None] * (
        AGES[:, None] + AGE_GAPS >= _YOUNGEST_SPOUSE
    )
    normalised: Array = shares / shares.sum(axis=2, keepdims=True)
    return normalised
