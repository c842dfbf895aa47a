"""A scheme's years under the board's dated levers, before it sets a service value.

Contributions follow wages, whatever a point costs. So a dearer point buys fewer points from its
date on, and those bought earlier stay as they are (Wetzel, section 3).
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from tasks.engines.arrays import Array, Figure
from tasks.engines.points.economy import Economy, Indexation
from tasks.engines.points.membership import Membership, Points, PointsYear
from tasks.engines.points.weighing import Valuation, WeighingBasis

# Paths whose points differ by less than this differ by rounding alone.
_ROUNDING = 1e-12


@dataclass(frozen=True, kw_only=True)
class Levers:
    """What the board has decided for each year, apart from the service value.

    Attributes:
        purchase_prices: The price of the first year, and of those in which it is set anew.
        indexation: How the price follows wages in the other years.
        free_points: The points granted free, for each point bought.
    """

    purchase_prices: Sequence[float | None]
    indexation: Indexation
    call_rates: Sequence[float]
    free_points: Sequence[float]

    def prices(self, economy: Economy) -> list[Figure]:
        """Each year's purchase price."""
        prices: list[Figure] = []
        for elapsed, growth in enumerate(economy.wage_growth):
            stated = self.purchase_prices[elapsed]
            prices.append(stated or self.indexation.applied(prices[-1], growth, elapsed))
        return prices


class SchemeYear(NamedTuple):
    """One year's points and the terms on which they are weighed.

    Attributes:
        closing_liabilities: The present value of all points held on 31 December.
        credit: The points credited, free ones too, for one bought at the first year's terms.
    """

    valuation: Valuation
    basis: WeighingBasis
    closing_liabilities: Figure
    free_points: Figure
    credit: Figure


def scheme_years(
    membership: Membership, levers: Levers, economy: Economy, first: WeighingBasis
) -> list[SchemeYear]:
    """Each of the economy's years, until a closed scheme has lost its last member."""
    prices = levers.prices(economy)
    bought = [
        _merged(wages * first.purchase_price / price)
        for wages, price in zip(economy.wages, prices, strict=True)
    ]
    credits = [each * (1 + free) for each, free in zip(bought, levers.free_points, strict=False)]
    means = [float(np.mean(each)) for each in credits]
    on_average = [_totals(year) for year in islice(membership.project(means), len(means))]
    surplus = {n: each - means[n] for n, each in enumerate(credits) if np.ndim(each)}
    by_vintage = _by_vintage(membership, len(means)) if surplus else np.zeros(0)
    years = []
    for elapsed, totals in enumerate(on_average):
        if not totals[:-1].any():
            break
        # Points are linear in what each earlier year credited.
        by_path = (
            by_vintage[elapsed, :, n, None] * more for n, more in surplus.items() if n <= elapsed
        )
        figures = sum(by_path, totals[:, None]) if surplus else totals.tolist()
        _, paid, new, past, closing = figures
        points = float(totals[0]) * bought[elapsed]
        years.append(
            SchemeYear(
                valuation=Valuation(
                    points_bought=points,
                    points_in_payment=paid,
                    new_liabilities=new,
                    past_liabilities=past,
                ),
                basis=replace(
                    first, purchase_price=prices[elapsed], call_rate=levers.call_rates[elapsed]
                ),
                closing_liabilities=closing,
                free_points=points * levers.free_points[elapsed],
                credit=credits[elapsed],
            )
        )
    return years


def _merged(figure: Figure) -> Figure:
    """The figure as one number if all paths agree."""
    return float(np.mean(figure)) if np.ptp(figure) < _ROUNDING else figure


def _totals(year: PointsYear) -> Array:
    """A year's fields summed over the cohorts, by [field]."""
    return np.array([field.sum(-1) for field in year])


def _by_vintage(membership: Membership, years: int) -> Array:
    """The totals that a credit of 1 in one year alone gives, by [year, field, year of credit]."""
    empty = replace(membership, points=Points(*np.zeros_like(membership.points)))
    one_year_each = list(np.eye(years)[..., None, None])
    return np.array(
        [
            np.broadcast_arrays(*(field.sum(-1) for field in year))
            for year in islice(empty.project(one_year_each), years)
        ]
    )
