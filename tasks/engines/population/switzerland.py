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
    """Logarithms at knots, by [sex, age, year]. An axis of length 1 does not matter.

    The logarithm is linear between knots, and constant beyond them.
    """

    ages: Array
    years: Array
    values: Array

    @cached_property
    def _by_single_age(self) -> Array:
        position = np.interp(AGES, self.ages, np.arange(len(self.ages)))
        weights = np.maximum(1 - np.abs(position[:, None] - np.arange(len(self.ages))), 0)
        by_age: Array = np.einsum("ak,sky->ysa", weights, self.values)
        return by_age

    def at(self, year: int) -> Array:
        """The curve by [sex, age]."""
        position = float(np.interp(year, self.years, np.arange(len(self.years))))
        before, after = (self._by_single_age[side(position)] for side in (math.floor, math.ceil))
        curve: Array = np.exp(before + position % 1 * (after - before))
        return curve

    def level(self, year: int) -> float:
        return math.exp(np.interp(year, self.years, self.values[0, 0]))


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
