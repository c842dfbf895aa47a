import numpy as np
import pytest

from tasks.engines.avs.entitlements import Mobility, entitlements
from tasks.engines.avs.retirement import Cohort
from tasks.engines.population.balance import at_age_zero, close_year, opening_stock


def test_years_of_contribution_in_a_population_small_enough_to_count():
    """Of 100 born in 1950, 40 leave at 30, and 10 others come at 50. Nobody dies or returns."""
    stock, population = np.zeros((2, 100)), {}
    for year in range(1950, 2016):
        births = at_age_zero(np.array([100.0 * (year == 1950), 0]))
        arriving, leaving = np.zeros((2, 2, 100))
        leaving[0, 30], arriving[0, 50] = 40 * (year == 1980), 10 * (year == 2000)
        population[year] = close_year(opening_stock(stock), births, 0 * births, arriving, leaving)
        stock = population[year].closing
    cohorts = {(0, 1950): Cohort(1950, 0, 780, {})}
    found = entitlements(population, cohorts, 21, Mobility(0, 1))[2015]
    assert found.persons[0, 65] == pytest.approx(110)
    assert found.years[0, 65] == pytest.approx(60 * 44 + 40 * 10 + 10 * 15)
    assert found.persons_abroad[0, 65] == pytest.approx(40 / 110)
    assert found.pensions_abroad[0, 65] == pytest.approx(400 / found.years[0, 65])
