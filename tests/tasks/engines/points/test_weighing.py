"""The weighing equation of Wetzel's section 4, as an identity."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tasks.engines.points import weighing


@given(*[st.floats(1, 1e9)] * 4, st.floats(1, 1.5), st.floats(0, 0.2), st.floats(0, 0.1))
def test_contributions_pay_the_expenses_the_premium_and_the_perpetuity(
    bought, new, past, reserves, call, expenses, interest
):
    valuation = weighing.Valuation(bought, 1, new, past)
    basis = weighing.WeighingBasis(
        purchase_price=20, call_rate=call, expenses=expenses, interest=interest
    )
    v = weighing.actuarial_service_value(valuation, basis, reserves)
    paid = bought * 20 * call
    owed = expenses * paid + v * new + interest * weighing.deficit(past, v, reserves)
    assert owed == pytest.approx(paid, rel=1e-6)
