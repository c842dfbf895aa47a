import numpy as np
import polars as pl
import pytest

from tasks.engines.avs.formula import CLASSES
from tests.support import DATA


def test_the_formula_gives_all_51_rows_of_the_official_scale(run):
    """Scale 44 of 2025, which is rounded to the franc."""
    scale = pl.read_csv(DATA / "published/avs-pension-scale-2025.csv")
    law = run.job.pensions[2025]
    assert CLASSES * 1.2 * law.minimum_pension == pytest.approx(scale["income"].to_numpy())
    pensions = law.minimum_pension * law.formula.basic(CLASSES)
    assert np.floor(pensions + 0.5).tolist() == scale["monthly_pension"].to_list()


def test_widows_and_couples(run):
    """Art. 35 and 35bis LAVS, in minimum pensions."""
    formula, classes = run.job.pensions[2025].formula, np.array([10, 30, 60])
    assert formula.widowed(classes) == pytest.approx([1.2, 1.824, 2])
    assert formula.capped(classes, np.array(60), 1.5) == pytest.approx([1, 1.52 * 3 / 3.52, 1.5])
