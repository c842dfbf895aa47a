import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tasks.engines.population import future
from tasks.engines.population.balance import at_age_zero, opening_stock
from tasks.engines.population.mortality import from_central_rates, scaled_deaths
from tasks.engines.population.past import observed_year

seeds = given(st.integers(0, 2**32))
SHAPE = (2, 100)


def assert_balances(year, previous):
    """Section 1.1: the recurrence, and nobody lost or made on New Year's Eve."""
    assert year.opening.sum() == pytest.approx(previous.sum(), rel=1e-13)
    assert np.array_equal(year.opening[:, 1:99], previous[:, :98])
    flows = year.births - year.deaths + year.net_migration
    np.testing.assert_allclose(year.opening + flows, year.closing, rtol=0, atol=1e-8)
    assert min(year.closing.min(), year.deaths.min()) >= 0


@seeds
def test_an_observed_year_keeps_its_stock_and_its_registered_totals(seed):
    random = np.random.default_rng(seed)
    previous, closing = random.uniform(0, 5e4, (2, *SHAPE))
    year = observed_year(previous, closing, random.uniform(0, 0.4, SHAPE), 80_000, 70_000)
    assert_balances(year, previous)
    assert np.array_equal(year.closing, closing)
    assert (year.births.sum(), year.deaths.sum()) == pytest.approx((80_000, 70_000))


@seeds
def test_flows_never_overdraw_a_cohort_and_say_what_was_dropped(seed):
    random = np.random.default_rng(seed)
    previous, deaths, immigration, emigration, other = random.uniform(0, 100, (5, *SHAPE))
    flows = future.Flows(
        at_age_zero(np.array([5.0, 4])), deaths, immigration, emigration, other - 50
    )
    year, dropped = future.apply_flows(previous, flows)
    assert_balances(year, previous)
    unchecked = previous.sum() + 9 + (immigration - deaths - emigration + other - 50).sum()
    assert year.closing.sum() == pytest.approx(unchecked + dropped)


@seeds
def test_patterns_are_scaled_to_each_total(seed):
    random = np.random.default_rng(seed)
    previous, dying, leaving, arriving = random.uniform(0.01, 0.4, (4, *SHAPE))
    totals = future.Totals(*random.uniform(0, 1e5, 4))
    patterns = future.Patterns(dying, leaving, arriving / arriving.sum())
    year = future.apply_totals(previous * 2e5, totals, patterns)
    assert_balances(year, previous * 2e5)
    assert [getattr(year, flow).sum() for flow in totals._fields] == pytest.approx(totals, abs=1e-6)


def test_constant_rates_lead_to_lotkas_stable_growth():
    """Euler-Lotka, with mothers counted at mid-year: Σ λ^-a × survival × fertility = 1."""
    q, ages = 0.01, np.arange(101)
    fertility = np.where((ages >= 20) & (ages < 40), 0.17, 0)
    nobody = np.zeros((2, 101))
    rates = future.Rates(nobody + q, nobody, np.array([0 * fertility, fertility]), nobody, nobody)
    stock, births = np.full(SHAPE, 100.0), []
    for _ in range(900):
        year, _ = future.apply_rates(stock, rates)
        stock = year.closing
        births.append(year.births.sum())
    growth = births[-1] / births[-2]
    daughters = 100 / 205 * fertility * (1 - q) ** ages * (1 - q / 2)
    assert (daughters * growth ** -ages.astype(float)).sum() == pytest.approx(1, abs=1e-6)


def test_the_open_class_takes_in_the_next_cohort():
    closing = np.arange(200.0).reshape(SHAPE)
    assert opening_stock(closing)[0, [0, 99]].tolist() == [0, 98 + 99]
    assert opening_stock(closing, 102)[0, 99:].tolist() == [98, 99, 0, 0]


@pytest.mark.parametrize("ages", [100, 111])
def test_a_constant_force_of_mortality_gives_its_probability(ages):
    probability = from_central_rates(np.full((2, ages), 0.3))
    assert probability.shape == SHAPE
    np.testing.assert_allclose(probability[:, 2:], 1 - np.exp(-0.3))


def test_more_deaths_than_persons_are_impossible():
    with pytest.raises(ValueError, match="cannot come from"):
        scaled_deaths(np.ones(SHAPE), np.full(SHAPE, 0.1), 201)
