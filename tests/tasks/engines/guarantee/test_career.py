import numpy as np
import pytest

from tasks.engines.guarantee.career import Horizontal, Vertical


@pytest.mark.parametrize(("method", "total"), [(Horizontal, 4611.52), (Vertical, 4545.40)])
def test_the_two_methods_on_the_example_of_part_one(method, total):
    """Premiums of 1000 grow by 5%. Deflating each year's growth turns them into unit ones."""
    account = method()
    for rate in (0.0325, 0.0325, 0.0175, 0.0175):
        worth = account.add_year(np.array([(1 + rate) / 1.05]))
    assert worth[0] * 1000 * 1.05**4 == pytest.approx(total, abs=0.005)
