import polars as pl
import pytest

from tasks.engines.avs.indexation import minimum_pensions
from tasks.models.avs.law import Law
from tasks.models.base import Inputs
from tests.support import DATA


@pytest.fixture(scope="module")
def index_rule(run):
    return Law(run.scenario.law, Inputs(run.inputs)).mixed_index(2026)


def test_the_index_rule_gives_the_minimum_pensions_of_2001_to_2025(index_rule, shared):
    """The Federal Council works from forecasts of the indices, hence CHF 10 of room."""
    real = pl.read_csv(shared / "data/files/avs/wages-prices-minimum-pension.csv")
    wages, prices = (dict(real.select("year", index).rows()) for index in real.columns[1:3])
    published = dict(pl.read_csv(DATA / "published/avs-minimum-pension.csv").rows())
    ours = minimum_pensions(index_rule, {1999: published[1999]}, wages, prices, 2025)
    assert ours == pytest.approx({year: published[year] for year in range(1999, 2026)}, abs=10)


def test_inflation_above_4_percent_brings_the_adjustment_forward_and_none_lowers(index_rule):
    wages = dict.fromkeys(range(2023, 2032), 2555)
    prices = dict(zip(wages, [212.1, 212.1, 223, 231.9, 231.9, 231.9, 200, 200, 200], strict=True))
    pensions = minimum_pensions(index_rule, {2025: 1260}, wages, prices, 2031)
    assert list(pensions.values()) == [1260, 1290, 1290, 1310, 1310, 1310, 1310]
