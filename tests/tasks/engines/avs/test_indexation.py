import numpy as np
import polars as pl
import pytest

from tasks.engines.avs.indexation import Indexation
from tasks.models.avs.law import Law
from tasks.models.base import Inputs
from tests.support import DATA


@pytest.fixture(scope="module")
def index_rule(run):
    return Law(run.scenario.law, Inputs(run.inputs)).mixed_index(2026)


def minimum_pensions(rule, published, wages, prices, last_year, **reform):
    years = range(max(published) + 1, last_year + 1)
    rules = dict.fromkeys(years, rule._replace(**reform))
    indexation = Indexation(published=published, enacted=rule, rules=rules)
    return {y: p.tolist() for y, p in indexation.minimum_pensions(wages, prices).items()}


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


def test_new_weights_count_for_later_growth_alone(index_rule):
    """Prices stand still, so a pension that follows them alone keeps the level of the old index."""
    wages = {year: 2555 * 1.02 ** (year - 2024) for year in range(2023, 2032)}
    prices = dict.fromkeys(wages, 211.4)
    pensions = minimum_pensions(index_rule, {2025: 1260}, wages, prices, 2031, wage_weight=0)
    assert set(pensions.values()) == {1260}
    pensions = minimum_pensions(index_rule, {2025: 1260}, wages, prices, 2031, wage_weight=1)
    assert pensions[2031] == pytest.approx(1258.2 * 1.02**6, abs=2.5)


def test_each_path_has_its_own_rhythm(index_rule):
    growth = 1 + np.random.default_rng(1).uniform(-0.02, 0.07, (2, 15, 20))
    levels = np.array([2555, 211.4])[:, None, None] * growth.cumprod(axis=1)

    def of(indices):
        wages, prices = (dict(zip(range(2024, 2039), each, strict=True)) for each in indices)
        return minimum_pensions(index_rule, {2025: 1260}, wages, prices, 2039)[2039]

    assert of(levels) == [of(levels[..., path]) for path in range(20)]
