"""What the legal minimums add to the members' accounts and pensions, member by member.

A member's account is linear in two figures, the opening savings and the salary, with factors that
a whole cohort shares on each path. So is each minimum. Only their greatest is not linear, and one
compiled loop takes it without ever holding an array by [member, path].
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tasks.engines.arrays import Array, Figure
from tasks.engines.compiled import compiled
from tasks.engines.recovery.plan import YearStart

# The paths that the loop takes together: their factors stay in the processor's nearest cache.
_TILE = 256


class Terms(NamedTuple):
    """The seven figures of a member, or the factors by which each has grown.

    Figures are per head and by [member]. Factors are by [cohort, path], with one column if they
    are the same on every path.

    Attributes:
        savings: With `salary`, it gives the account.
        lpp_savings: With `coordinated_salary`, it gives the LPP shadow account.
        minimum_benefit: With the last two, it gives the minimum of art. 17 LFLP.
    """

    savings: Array
    salary: Array
    lpp_savings: Array
    coordinated_salary: Array
    minimum_benefit: Array
    own_contributions: Array
    contributing_salary: Array


class Census(NamedTuple):
    """The members as they enter the projection. Cohort c runs from starts[c] to starts[c + 1]."""

    starts: NDArray[np.intp]
    heads: Array
    figures: Terms


class Claim(NamedTuple):
    """A member's claim, and what is held for it. Each weight is one number, or by [cohort].

    The claim is the greatest of the account, the LPP savings and the art. 17 minimum, each times
    its weight. What is held is the account, or the whole vested benefit if `against_vested`.
    """

    account: Figure = 0.0
    lpp_savings: Figure = 0.0
    minimum_benefit: Figure = 0.0
    against_vested: bool = False


def excess(census: Census, cohorts: NDArray[np.intp], factors: Terms, claim: Claim) -> Array:
    """The excess of each member's claim over what is held for it, summed by [cohort, path]."""
    sums = np.zeros((len(cohorts), max(factor.shape[1] for factor in factors)))
    weights = np.stack([np.broadcast_to(each, len(cohorts)) for each in claim], axis=1, dtype=float)
    if len(cohorts):
        contiguous = tuple(np.ascontiguousarray(factor) for factor in factors)
        compiled(_add_excess, _amounts)(census, cohorts, contiguous, weights, sums)
    return sums


def _amounts(figures: tuple[float, ...], factors: Array, column: int) -> tuple[float, float, float]:
    """A member's account, LPP savings and art. 17 minimum, at one column of the factors."""
    return (
        figures[0] * factors[0, column] + figures[1] * factors[1, column],
        figures[2] * factors[2, column] + figures[3] * factors[3, column],
        figures[4] * factors[4, column]
        + figures[5] * factors[5, column]
        + figures[6] * factors[6, column],
    )


def _add_excess(
    census: Census,
    cohorts: NDArray[np.intp],
    factors: tuple[Array, ...],
    weights: Array,
    sums: Array,
) -> None:
    """Add each member's excess to `sums`, in the members' order."""
    paths, of = sums.shape[1], census.figures
    # Each factor on the paths of a tile, and its least and greatest value there.
    tile, bounds, found = np.empty((7, _TILE)), np.empty((7, 2)), np.empty(_TILE)
    for row, cohort in enumerate(cohorts):
        on_account, on_lpp, on_minimum, vested = weights[row]
        for first in range(0, paths, _TILE):
            width = min(_TILE, paths - first)
            for term in range(7):
                factor, least, greatest = factors[term][row], np.inf, -np.inf
                for path in range(width):
                    value = tile[term, path] = factor[min(first + path, len(factor) - 1)]
                    least, greatest = min(least, value), max(greatest, value)
                bounds[term, 0], bounds[term, 1] = least, greatest
            found[:] = 0.0
            for m in range(census.starts[cohort], census.starts[cohort + 1]):
                figures = (of[0][m], of[1][m], of[2][m], of[3][m], of[4][m], of[5][m], of[6][m])
                _, lpp, minimum = _amounts(figures, bounds, 1)
                least_account = _amounts(figures, bounds, 0)[0]
                # Most accounts are above both minimums on every path.
                if on_account <= 1 and least_account >= max(on_lpp * lpp, on_minimum * minimum):
                    continue
                heads = census.heads[m]
                for path in range(width):
                    account, lpp, minimum = _amounts(figures, tile, path)
                    claim = max(on_account * account, max(on_lpp * lpp, on_minimum * minimum))
                    held = max(account, vested * max(lpp, minimum))
                    found[path] += heads * max(claim - held, 0.0)
            for path in range(width):
                sums[row, first + path] = found[path]


def forgone_interest(
    *, savings: Figure, start: YearStart, caused_before: Figure, caused_after: Figure
) -> Figure:
    """What a year's lower interest takes from the vested benefits of those who hold `savings`.

    The measures take interest from the accounts, and cause top-ups to the legal minimums that give
    some of it back. When the accounts later catch up, the top-ups shrink and the rest is borne.
    """
    usual, credited = start.usual.credited_rate, start.regime.credited_rate
    return savings * (usual - credited) - (caused_after - caused_before * (1 + usual))
