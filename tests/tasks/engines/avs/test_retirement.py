import pytest

from tasks.engines.avs.retirement import Cohort


@pytest.mark.parametrize("reference_months", range(768, 781))
def test_branches_retire_at_the_reference_age_on_average(reference_months):
    """Birthdays fall in month 6.5 on average."""
    branches = list(Cohort(1962, 1, reference_months, {}).branches())
    mean = sum(b.share * (12 * b.legal_age + sum(b.window) / 2) for b in branches)
    assert mean == pytest.approx(reference_months + 6.5)
