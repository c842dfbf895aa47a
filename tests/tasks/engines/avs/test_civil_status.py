import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from tasks.engines.avs import civil_status, months
from tasks.engines.avs.civil_status import AGE_GAPS, CivilStatus, Spouses
from tasks.engines.avs.retirement import WHOLE_YEAR

seeds = given(st.integers(0, 2**32))


@seeds
def test_civil_status_sums_to_one_and_months_to_twelve(seed):
    random = np.random.default_rng(seed)
    status = CivilStatus(
        random.dirichlet(np.ones(4), 9), random.dirichlet(np.ones(len(AGE_GAPS)), 9)
    )
    spouses = Spouses(*random.uniform(0, 0.5, (3, 9, len(AGE_GAPS))))
    death, married = random.uniform(0, 1, 9), status.shares[:, civil_status.MARRIED]
    deaths = civil_status.death_by_status(death, married, random.uniform(1, 5, 9))
    events = civil_status.event_probabilities(status, *deaths, spouses)
    np.testing.assert_allclose(events[:, :, 1].sum(axis=(1, 2, 3)), death)
    all_months = months.expected_months(WHOLE_YEAR)[months.ALL_MONTHS]
    np.testing.assert_allclose(np.einsum("gedcw,edcws->g", events, all_months), 12)
    older = civil_status.a_year_older(status, *deaths, spouses.death)
    still_married = (events[:, months.ONE_PENSION] + events[:, months.TWO_PENSIONS])[
        :, 0, :, 0
    ].sum(axis=1)
    np.testing.assert_allclose(older.shares[:, civil_status.MARRIED], still_married / (1 - death))
    np.testing.assert_allclose(older.shares.sum(axis=1), 1)
