"""Annuity factors, against pyliferisk and closed forms.

Those of a points scheme are settled at the year's end, and those of a Swiss fund are monthly.
"""

import numpy as np
import pyliferisk
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tasks.engines import annuities
from tasks.engines.annuities import Reversion
from tasks.engines.life_table import AGES, LifeTable
from tasks.engines.valuation.runoff import Bases, Spouses, retiring
from tests.support import printed
from tests.tasks.models.shared.life_tables.tables import BORN, load


@pytest.fixture
def tables(shared):
    return shared / "data/files/mortality"


def theirs(file, interest):
    per_mille = [1000 * q for q in printed(file)]
    return pyliferisk.Actuarial(nt=[0, *per_mille], i=interest)


@pytest.mark.parametrize("interest", [0.0, 0.015, 0.04])
def test_annuities_agree_with_pyliferisk_on_the_swiss_table(tables, interest):
    """The same sums in another order, so only rounding may differ."""
    files = {sex: tables / f"swiss-1988-93-{sex}.xml" for sex in ("men", "women")}
    books = [theirs(file, interest) for file in files.values()]
    assert_as_in_pyliferisk(load(files).table, books, interest)


@pytest.mark.parametrize("interest", [0.0, 0.015, 0.04])
def test_annuities_agree_with_pyliferisk_on_the_built_in_table(interest):
    table = load("built_in").table
    books = [
        pyliferisk.Actuarial(nt=[0, *(1000 * q[:121])], i=interest)
        for q in table.cohorts(BORN)[:, 0]
    ]
    assert_as_in_pyliferisk(table, books, interest)


def monthly(table, age, interest, spouses=None):
    bases = Bases(table, spouses or Spouses())
    return retiring(bases, generation=BORN, age=age).value(interest)[:, 0]


def settled(table, interest, reversion=None):
    lives = annuities.lives(table, BORN, 65, reversion or Reversion())
    return annuities.factors(lives, annuities.at_year_end(interest))


def at_year_end(due, interest):
    """The mean of an annuity-due that is paid a year late, and of the annuity in arrears."""
    return (due / (1 + interest) + due - 1) / 2


def assert_as_in_pyliferisk(table, books, interest):
    factors = settled(table, interest)
    for sex, book in enumerate(books):
        for age in (30, 58, 65, 80, 100):
            assert monthly(table, age, interest)[sex] == pytest.approx(
                pyliferisk.aax(book, age, 12), rel=1e-10
            )
            assert factors.survivor[sex, 0, age] == pytest.approx(
                at_year_end(pyliferisk.aax(book, age), interest), rel=1e-10
            )
        assert factors.deferred[sex, 0, 40] == pytest.approx(
            pyliferisk.nEx(book, 40, 25) * at_year_end(pyliferisk.aax(book, 65), interest),
            rel=1e-10,
        )


def test_a_reversion_is_the_spouses_annuity_less_the_joint_one(tables):
    files = {"men": tables / "TH00-02.xml", "women": tables / "TF00-02.xml"}
    men, women = (theirs(file, 0.02) for file in files.values())
    table, ones = load(files).table, np.ones((2, len(AGES)))
    by_month = monthly(table, 65, 0.02, Spouses(0.6, 0.8 * ones, ones * [[3], [-3]]))
    by_year = settled(table, 0.02, Reversion(0.6, 0.8, 3)).pensioner[:, 0, 65]
    for sex, (own, other, age) in enumerate([(men, women, 62), (women, men, 68)]):
        both = (own.lx[65 + t] * other.lx[age + t] / 1.02**t for t in range(44))
        joint = sum(both) / own.lx[65] / other.lx[age]
        reversion = 0.6 * 0.8 * (pyliferisk.aax(other, age) - joint)
        assert by_month[sex] == pytest.approx(pyliferisk.aax(own, 65, 12) + reversion, rel=1e-9)
        due = pyliferisk.aax(own, 65) + reversion
        assert by_year[sex] == pytest.approx(at_year_end(due, 0.02), rel=1e-9)


@given(st.floats(0.01, 0.5), st.floats(0, 0.1), st.integers(0, 70))
def test_under_a_constant_hazard_a_pension_is_a_geometric_series(q, interest, age):
    table = LifeTable(np.full((2, 1, len(AGES)), q)).closed()
    ratio = (1 - q) / (1 + interest)
    due = (1 - ratio ** (131 - age)) / (1 - ratio)
    assert monthly(table, age, interest) == pytest.approx(due - 11 / 24)
    assert settled(table, interest).pensioner[..., age] == pytest.approx(at_year_end(due, interest))
