import numpy as np
import pytest

from tasks.engines.avs.formula import CLASSES
from tasks.engines.avs.months import SINGLE, TWO_PENSIONS
from tasks.engines.avs.recalculation import gain_by_class


@pytest.mark.parametrize(
    ("income_class", "single", "spouse"),
    [(20, 0.026 / 1.26, 0.026 / 1.26), (40, 0.016 / 1.68, 0), (60, 0, 0)],
)
def test_one_class_more_follows_the_formula_up_to_the_maximum_and_the_cap(
    run, income_class, single, spouse
):
    """The slopes are those of art. 34 LAVS. Two spouses of class 40 are capped."""
    only = (income_class == CLASSES).astype(float)
    incomes = run.job.incomes._replace(
        classes=np.tile(only, (2, 5, 1)), spouse_classes=np.tile(only, (2, 51, 1)), separated=0
    )
    gain = gain_by_class(run.job.pensions[max(run.job.pensions)], incomes)
    assert gain[0, [SINGLE, TWO_PENSIONS]] == pytest.approx([single, spouse])
