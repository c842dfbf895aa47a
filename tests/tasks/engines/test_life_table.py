"""A life table read at another age."""

import numpy as np

from tasks.engines.life_table import AGES, LifeTable, life_expectancy


def rate(year, age):
    return 1e-4 * 1.06**age * 0.99 ** (year - 2000) / 10


def test_an_age_shift_gives_the_rates_of_that_age_in_the_same_calendar_year():
    years = np.arange(1900, 2101)[:, None]
    by_year = LifeTable(np.array([rate(years, AGES)] * 2), 1900)
    by_birth = LifeTable(np.array([rate(years + AGES, AGES)] * 2), 1900, by_birth=True)
    for table in (by_year, by_birth):
        at_70 = table.aged(np.array([-1, 2])).in_year(2030).q[:, 0, 70]
        assert np.allclose(at_70, [rate(2030, 69), rate(2030, 72)])


def test_a_table_a_year_younger_gives_the_life_expectancy_of_a_year_before():
    q = np.where((AGES >= 20) & (AGES <= 105), rate(2000, AGES) * 100, np.nan)
    table = LifeTable(np.array([[q]] * 2))
    younger, older = table.aged(np.array([-1, 1])).closed().q[:, 0]
    assert life_expectancy(younger, 65) == life_expectancy(table.closed().q[0, 0], 64)
    assert life_expectancy(older, 65) == life_expectancy(table.closed().q[0, 0], 66)
    assert younger[20] == q[20]
