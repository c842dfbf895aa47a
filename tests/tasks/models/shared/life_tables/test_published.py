"""Published life tables, read from their files, and the built-in table beside the UN's."""

import numpy as np
import polars as pl
import pytest

from tasks.engines.life_table import AGES, covered, life_expectancy
from tests.support import noted, printed, refusal
from tests.tasks.models.shared.life_tables.tables import load


@pytest.fixture
def tables(shared):
    return shared / "data/files/mortality"


@pytest.mark.parametrize("name", ["TGH05", "TGF05"])
@pytest.mark.parametrize("born", [1900, 1950, 2005])
def test_generations_give_back_their_survivors(tables, name, born):
    survivors = [x for x in printed(tables / f"{name}.xml", born) if x]
    [q] = load(tables / f"{name}.xml").table.cohorts(np.array([born]))[0]
    ages = AGES[covered(q)]
    assert ages[0] == max(1996 - born, 0)
    assert np.append(1, np.cumprod(1 - q[ages]))[:-1] == pytest.approx(survivors, rel=1e-10)


def test_a_later_generation_takes_the_last_and_swapped_sexes_are_doubted(tables):
    files = {"men": tables / "TGF05.xml", "women": tables / "TGH05.xml"}
    basis = load(files, range(2000, 2011))
    assert noted(basis, "life_table_nearest_generation")[0].arguments["years"] == "2006-2010"
    assert noted(basis, "men_outlive_women")


def test_a_table_that_does_not_end_at_1_is_closed(tables):
    basis = load(tables / "MR.xml")
    assert basis.table.q[0, 0, 119:121].tolist() == [0.922097, 1]
    assert noted(basis, "life_table_closed")


def test_select_and_abridged_tables_are_refused_by_name(tables):
    message = refusal(load, tables / "select-and-ultimate.xml")
    assert "'1986-92 CIA - Male, ANB' is a select table" in message
    assert "an abridged table" in refusal(load, tables / "switzerland-un-abridged.csv")


def test_calendar_years_are_read_along_the_diagonal(tables):
    file = tables / "switzerland-hmd-1950-2016.csv"
    rate = pl.read_csv(file).filter(year=2000, sex="f", age=70)["mx"].item()
    q = load(file).table.cohorts(np.array([1930]))
    assert q[1, 0, 70] == pytest.approx(1 - np.exp(-rate))


@pytest.mark.parametrize(("year", "years_off"), [(2017, 0.5), (2022, 0.525)])
def test_the_built_in_table_beyond_its_fit(tables, year, years_off):
    """UN World Population Prospects 2024. Five coefficients are good for half a year.

    A trend knows nothing of the pandemic, which 2020-2025 includes.
    """
    rates = pl.read_csv(tables / "switzerland-un-abridged.csv")
    rates = rates.with_columns(pl.col("age").str.strip_suffix("+").cast(int))
    rates = rates.filter(pl.col("age") >= 65, period=f"{year - 2}-{year + 3}").sort("age")
    ours = life_expectancy(load({"year": year}).table.q[:, 0], 65)
    for sex, letter in enumerate("mf"):
        m = rates.filter(sex=letter)["mx"].to_numpy()
        alive = np.append(1, np.exp(-5 * m[:-1].cumsum()))
        assert ours[sex] == pytest.approx((-np.diff(alive, append=0) / m).sum(), abs=years_off)
