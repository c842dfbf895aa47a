import numpy as np
import pytest

from tasks.engines.population.mortality import from_central_rates, scaled_deaths
from tests.tasks.engines.population.balances import SHAPE


@pytest.mark.parametrize("ages", [100, 111])
def test_a_constant_force_of_mortality_gives_its_probability(ages):
    probability = from_central_rates(np.full((2, ages), 0.3))
    assert probability.shape == SHAPE
    np.testing.assert_allclose(probability[:, 2:], 1 - np.exp(-0.3))


def test_more_deaths_than_persons_are_impossible():
    with pytest.raises(ValueError, match="cannot come from"):
        scaled_deaths(np.ones(SHAPE), np.full(SHAPE, 0.1), 201)
