"""The check that every year of a population must pass."""

import numpy as np
import pytest

SHAPE = (2, 100)


def assert_balances(year, previous):
    """Section 1.1: the recurrence, and nobody lost or made on New Year's Eve."""
    assert year.opening.sum() == pytest.approx(previous.sum(), rel=1e-13)
    assert np.array_equal(year.opening[:, 1:99], previous[:, :98])
    flows = year.births - year.deaths + year.net_migration
    np.testing.assert_allclose(year.opening + flows, year.closing, rtol=0, atol=1e-8)
    assert min(year.closing.min(), year.deaths.min()) >= 0
