"""An approximation of Switzerland since 1948, from fitted curves."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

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


@dataclass(frozen=True)
class Curve:
    """A fitted positive function of sex, age and year, stored as logarithms at knots.

    `values` are by [sex, age, year], and an axis of length 1 does not matter. The logarithm is
    linear between knots, and constant beyond them.
    """

    ages: Array
    years: Array
    values: Array

    @cached_property
    def _by_single_age(self) -> Array:
        """The logarithms at every single age, by [year knot, sex, age]."""
        position = np.interp(AGES, self.ages, np.arange(len(self.ages)))
        weights = np.maximum(1 - np.abs(position[:, None] - np.arange(len(self.ages))), 0)
        by_age: Array = np.einsum("ak,sky->ysa", weights, self.values)
        return by_age

    def at(self, year: int) -> Array:
        """The curve's values in a year, by [sex, age]."""
        position = float(np.interp(year, self.years, np.arange(len(self.years))))
        before, after = (self._by_single_age[side(position)] for side in (math.floor, math.ceil))
        curve: Array = np.exp(before + position % 1 * (after - before))
        return curve

    def level(self, year: int) -> float:
        """The value in a year of a curve that depends on neither sex nor age."""
        return math.exp(np.interp(year, self.years, self.values[0, 0]))


Curves = Mapping[str, Curve]


def death_probability(curves: Curves, year: int) -> Array:
    """The fitted death probabilities of a year, by [sex, age]."""
    force = curves["force_of_mortality"].at(year) * curves["mortality_level"].level(year)
    return -np.expm1(-force)


def patterns(curves: Curves, year: int) -> Patterns:
    """The fitted age profiles of deaths, emigration and immigration in a year."""
    immigrants = curves["immigration_pattern"].at(year)
    return Patterns(
        death_probability(curves, year),
        curves["emigration_rate"].at(year),
        immigrants / immigrants.sum(),
    )


def fitted_years(curves: Curves) -> range:
    """The past years that the curves cover."""
    years = curves["births"].years
    return range(int(years[0]), int(years[-1]) + 1)


def history(curves: Curves) -> dict[int, Balance]:
    """The balance of every fitted year, projected from the first stock (section 1.1)."""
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
