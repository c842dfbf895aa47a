import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tasks.engines.avs import labour


@pytest.mark.parametrize(
    ("sex", "age", "shares"), [(0, 40, [83.8, 14.1, 1.0, 1.1]), (1, 30, [66.1, 4.4, 28.5, 0.9])]
)
def test_annex_1_gives_its_labour_shares(run, sex, age, shares):
    """Recomputed independently from the printed coefficients, to one decimal."""
    states = labour.state_probabilities(run.job.insured[0].market.coefficients[sex], 65 - sex, ())
    assert 100 * states[age, :4] == pytest.approx(shares, abs=0.05)


@given(
    st.integers(0, 1), st.integers(55, 75), st.lists(st.floats(0, 0.2), max_size=5), st.floats(0, 3)
)
def test_labour_shares_sum_to_one(run, sex, legal_age, early, inactive_factor):
    states = labour.state_probabilities(
        run.job.insured[0].market.coefficients[sex], legal_age, tuple(early)
    )
    assert states[legal_age, labour.EARLY_PENSIONER] == pytest.approx(sum(early))
    assert not states[legal_age + 1 :, [labour.UNEMPLOYED, labour.EARLY_PENSIONER]].any()
    assert (states[80:, labour.SELF_EMPLOYED] <= states[80, labour.SELF_EMPLOYED] + 1e-15).all()
    drifted = labour.with_participation(states, np.array(inactive_factor))
    np.testing.assert_allclose(drifted.sum(axis=1), 1)
    assert drifted.min() >= 0
