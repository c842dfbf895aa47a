import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tasks.engines.population import future
from tasks.engines.population.balance import at_age_zero
from tests.tasks.engines.population.balances import SHAPE, assert_balances

seeds = given(st.integers(0, 2**32))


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
