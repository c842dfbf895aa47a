import numpy as np

from tasks.engines.population.balance import opening_stock
from tests.tasks.engines.population.balances import SHAPE


def test_the_open_class_takes_in_the_next_cohort():
    closing = np.arange(200.0).reshape(SHAPE)
    assert opening_stock(closing)[0, [0, 99]].tolist() == [0, 98 + 99]
    assert opening_stock(closing, 102)[0, 99:].tolist() == [98, 99, 0, 0]
