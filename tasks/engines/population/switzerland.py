"""An approximation of Switzerland since 1948, from fitted curves."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from tasks.engines.arrays import Array
from tasks.engines.population.balance import (
    AGES,
    SEX_SHARES_AT_BIRTH,
    Balance,
    at_age_zero,
    close_year,
    opening_stock,
)
from tasks.engines.population.future import Patterns


class Curve(NamedTuple):
    """Logarithms at knots, by [sex, age, year]. An axis of length 1 does not matter.

    The logarithm is linear between knots, and constant beyond them.
    """

    ages: Array
    years: Array
    values: Array

    def at(self, year: int) -> Array:
        """The curve by [sex, age]."""
        by_age = self.values @ _weights(self.years, np.array([year]))[:, 0]
        return np.exp(by_age @ _weights(self.ages, AGES))

    def level(self, year: int) -> float:
        return float(np.exp(np.interp(year, self.years, self.values[0, 0])))


def _weights(knots: Array, points: np.ndarray) -> Array:
    """Interpolation weights by [knot, point]."""
    position = np.interp(points, knots, np.arange(len(knots)))
    weights: Array = np.maximum(1 - np.abs(position - np.arange(len(knots))[:, None]), 0)
    return weights


Curves = Mapping[str, Curve]


def death_probability(curves: Curves, year: int) -> Array:
    force = curves["force_of_mortality"].at(year) * curves["mortality_level"].level(year)
    return -np.expm1(-force)


def patterns(curves: Curves, year: int) -> Patterns:
    immigrants = curves["immigration_pattern"].at(year)
    return Patterns(
        death_probability(curves, year),
        curves["emigration_rate"].at(year),
        immigrants / immigrants.sum(),
    )


def fitted_years(curves: Curves) -> range:
    years = curves["births"].years
    return range(int(years[0]), int(years[-1]) + 1)


def history(curves: Curves) -> dict[int, Balance]:
    """Roll the first stock forward, so that every cohort balances by construction."""
    years = fitted_years(curves)
    closing = curves["first_stock"].at(years[0] - 1)
    balances = {}
    for year in years:
        pattern = patterns(curves, year)
        opening = opening_stock(closing)
        births = at_age_zero(curves["births"].level(year) * SEX_SHARES_AT_BIRTH)
        deaths = (opening + births) * pattern.death_probability
        immigration = curves["immigration"].level(year) * pattern.immigration_share
        emigration = (opening + births - deaths) * pattern.emigration_rate
        balances[year] = close_year(opening, births, deaths, immigration, emigration)
        closing = balances[year].closing
    return balances
