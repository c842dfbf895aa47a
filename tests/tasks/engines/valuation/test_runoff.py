"""Annuity factors against a worked table, and against sums written out term by term."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tasks.engines import annuities
from tasks.engines.life_table import AGES, LifeTable, Makeham, parametric
from tasks.engines.valuation.pensioners import Portfolio
from tasks.engines.valuation.people import FOR_LIFE, Pensioners, PensionKind
from tasks.engines.valuation.runoff import Bases, Spouses, new_pensions, retiring
from tests.support import printed

GENERATIONS = parametric(
    Makeham(4e-4, -3, 0.12, 5e-4, 0.025), Makeham(2e-4, -3.5, 0.13, 1e-3, 0.02)
)
PERIOD = GENERATIONS.in_year(2020)
ONES = np.ones((2, len(AGES)))
GAP = ONES * [[3], [-3]]
# At 2% on the Swiss tables of 1988-93: a man's monthly annuity, a woman's, the 60% reversion to a
# wife who is three years younger, and the same by the collective method with 70% married.
WORKED = {
    60: (15.49871, 18.66523, 3.78898, 3.15585),
    65: (12.93948, 15.92894, 3.70080, 3.11589),
    70: (10.49306, 13.11608, 3.46472, 2.96876),
    80: (6.20382, 7.74798, 2.58686, 2.35707),
    90: (3.24486, 3.78958, 1.46825, 1.49289),
}


def holders(age, **others):
    usual = {"count": 1.0, "kind": 0, "sex": 0, "pension": 1.0, "end_age": FOR_LIFE}
    columns = (
        usual | {"married": np.nan, "spouse_age": np.nan, "age": np.array(age, float)} | others
    )
    arrays = np.broadcast_arrays(*map(np.atleast_1d, columns.values()))
    return Pensioners(**dict(zip(columns, arrays, strict=True)))


def factors(bases, age, rate=0.02, **others):
    return Portfolio(bases, holders(age, **others), 2026).factors(rate)


def alive(sex, age):
    return np.append(1, np.cumprod(1 - PERIOD.q[sex, 0, age:]))


def monthly(sex, age, v=1 / 1.02):
    return sum(p * v**k for k, p in enumerate(alive(sex, age))) - 11 / 24


@pytest.mark.parametrize("age", WORKED)
def test_the_worked_table_on_the_swiss_tables_of_1988_93(shared, age):
    """Its five decimals allow 0.00001."""
    files = (shared / f"data/files/mortality/swiss-1988-93-{s}.xml" for s in ("men", "women"))
    q = np.ones((2, 1, len(AGES)))
    q[:, 0, :108] = [printed(file)[:108] for file in files]
    man, woman = factors(Bases(LifeTable(q), Spouses()), age, sex=[0, 1])
    [wife] = factors(Bases(LifeTable(q), Spouses(0.6, ONES, GAP)), age) - man
    [widow] = factors(Bases(LifeTable(q), Spouses(0.6, 0.7 * ONES, GAP, True)), age) - man
    assert (man, woman, wife, widow) == pytest.approx(WORKED[age], abs=0.00001)


@pytest.mark.parametrize("sex", [0, 1])
def test_the_collective_method_with_spouses_by_age(sex):
    married, younger = ONES * np.linspace(0.9, 0.2, len(AGES)), GAP * np.linspace(0, 2, len(AGES))
    expected = monthly(sex, 70)
    for k, (now, later) in enumerate(zip(alive(sex, 70), alive(sex, 70)[1:50], strict=False)):
        whole, part = divmod(70 + k - younger[sex, 70 + k], 1)
        m = [monthly(1 - sex, int(whole) + step) for step in range(3)]
        widow = (1 - part) * (m[0] + m[1]) / 2 + part * (m[1] + m[2]) / 2
        expected += 0.6 * (now - later) * married[sex, 70 + k] * widow / 1.02 ** (k + 0.5)
    bases = Bases(PERIOD, Spouses(0.6, married, younger, collective=True))
    assert factors(bases, 70, sex=sex) == pytest.approx([expected], rel=1e-9)


def test_a_known_spouse_is_valued_on_both_lives_and_a_single_pensioner_on_one():
    def couple(x, y):
        joint = zip(alive(0, x), alive(1, y), strict=False)
        both = sum(p * s / 1.02**k for k, (p, s) in enumerate(joint)) - 11 / 24
        return monthly(0, x) + 0.6 * (monthly(1, y) - both)

    between = np.array([[couple(x, y) for y in (50, 51)] for x in (70, 71)])
    found = factors(
        Bases(PERIOD, Spouses(0.6, 0.5 * ONES, GAP)),
        [70.25, 70, 70, 70],
        married=[1, 1, 0, np.nan],
        spouse_age=[50.5, np.nan, np.nan, np.nan],
    )
    wed, single = couple(70, 67), monthly(0, 70)
    expected = [[0.75, 0.25] @ between @ [0.5, 0.5], wed, single, (wed + single) / 2]
    assert found == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("from_age", [0, 70])
def test_new_pensions_agree_with_the_backward_recursion_of_the_points_model(from_age):
    births = np.array([1950, 1961, 1990])
    reversion = annuities.Reversion(0.6, 0.7, 3, from_age)
    bases = Bases(GENERATIONS, Spouses(0.6, 0.7 * ONES, GAP, from_age=from_age))
    monthly = annuities.Timing(discount=1 / 1.02, start=13 / 24, end=11 / 24 / 1.02)
    lives = annuities.lives(GENERATIONS, births, 65, reversion)
    expected = annuities.factors(lives, monthly).pensioner[..., 65]
    assert retiring(bases, generation=births, age=65).value(0.02) == pytest.approx(expected, 1e-9)


def test_a_childs_pension_is_an_annuity_certain():
    """Woolhouse's two terms are within 0.01% of the twelve true payments."""
    bases = Bases(PERIOD, Spouses(0.6, ONES, GAP))
    found = factors(bases, [10, 17.5, 18], kind=PensionKind.CHILD, end_age=18)
    certain = [sum(1.02 ** (-month / 12) for month in range(12 * n)) / 12 for n in (8, 1)]
    assert found == pytest.approx([certain[0], certain[1] / 2, 0], rel=1e-4)


def test_a_pension_that_ends_is_the_whole_one_less_the_deferred_one():
    bases = Bases(PERIOD, Spouses(0.6, 0.7 * ONES, GAP, collective=True))
    deferred = alive(0, 60)[5] / 1.02**5
    whole, later = factors(bases, [60, 65], kind=PensionKind.DISABILITY)
    bridge, disability = factors(bases, 60, kind=[0, 1], end_age=65)
    assert disability == pytest.approx(whole - deferred * later)
    assert bridge == pytest.approx(monthly(0, 60) - deferred * monthly(0, 65))


@pytest.mark.parametrize("age", [70, 70.5, 70.99])
def test_a_table_by_birth_is_read_at_the_holders_own_year(age):
    q = np.ones((2, 3, len(AGES)))
    q[:, 1] = PERIOD.q[:, 0]
    bases = Bases(LifeTable(q, 1955, by_birth=True), Spouses())
    assert factors(bases, age) == pytest.approx(factors(Bases(PERIOD, Spouses()), age))
    assert new_pensions(bases, year=2021, age=65).value(0.02)[0] == pytest.approx(monthly(0, 65))


def test_a_table_by_calendar_year_is_read_from_the_year_after_the_closing():
    q = np.ones((2, 2, len(AGES)))
    q[:, 1] = PERIOD.q[:, 0]
    found = factors(Bases(LifeTable(q, 2026), Spouses()), [70, 70.5])
    assert found == pytest.approx(factors(Bases(PERIOD, Spouses()), [70, 70.5]))


def test_duration_is_the_slope_of_the_capital_in_the_rate():
    bases = Bases(PERIOD, Spouses(0.6, 0.7 * ONES, GAP, collective=True))
    runoff = Portfolio(bases, holders([66.3, 80]), 2026).total
    slope = (np.log(runoff.value(0.0199)) - np.log(runoff.value(0.0201))) / 0.0002
    assert runoff.duration(0.02) == pytest.approx(1.02 * slope, rel=1e-6)


@settings(max_examples=15)
@given(st.integers(0, 10**6), st.floats(-0.01, 0.06), st.booleans())
def test_the_capital_pays_the_pensions_exactly(seed, rate, collective):
    random = np.random.default_rng(seed)
    people = holders(
        random.uniform(55, 105, 12),
        kind=random.integers(0, 3, 12),
        sex=random.integers(0, 2, 12),
        pension=random.uniform(0, 5e4, 12),
        count=random.uniform(0, 5, 12),
        spouse_age=random.choice([np.nan, 45.5, 80.1], 12),
    )
    bases = Bases(GENERATIONS, Spouses(0.6, 0.7 * ONES, GAP, collective))
    portfolio = Portfolio(bases, people, 2026)
    capital = (people.count * people.pension * portfolio.factors(rate)).sum()
    for year, paid in enumerate(portfolio.total.paid_at_year_end(rate)[:100]):
        assert portfolio.total.after(year).value(rate) == pytest.approx(capital, abs=1e-4)
        capital = capital * (1 + rate) - paid
    assert capital == pytest.approx(0, abs=1e-4)
    assert portfolio.total.heads[0] == pytest.approx(people.count.sum())
