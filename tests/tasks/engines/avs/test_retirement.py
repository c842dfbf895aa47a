import numpy as np
import pytest

from tasks.engines.avs.retirement import Cohort, life_expectancy_at_65, linked_months
from tasks.engines.population.balance import close_year


@pytest.mark.parametrize("reference_months", range(768, 781))
def test_branches_retire_at_the_reference_age_on_average(reference_months):
    """Birthdays fall in month 6.5 on average."""
    branches = list(Cohort(1962, 1, reference_months, {}).branches())
    mean = sum(b.share * (12 * b.legal_age + sum(b.window) / 2) for b in branches)
    assert mean == pytest.approx(reference_months + 6.5)


def with_death_rate(rate):
    persons = np.ones((2, 100))
    return close_year(persons, 0 * persons, rate * persons, 0 * persons, 0 * persons)


def test_a_constant_force_of_mortality_gives_its_inverse():
    """The trapezoid rule errs by a twelfth of the force, or 0.01 year."""
    assert life_expectancy_at_65(with_death_rate(-np.expm1(-0.125))) == pytest.approx(8, abs=0.02)


def test_a_linked_age_takes_its_share_in_whole_months_and_never_falls():
    expectancies = {2030: 6, 2031: 7.1, 2032: 6.5, 2033: 8.1}
    population = {y: with_death_rate(-np.expm1(-1 / e)) for y, e in expectancies.items()}
    assert linked_months(population, range(1971, 1975), 0.5) == {
        1971: 6,
        1972: 6,
        1973: 12,
        1974: 12,
    }
