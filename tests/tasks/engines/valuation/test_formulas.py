"""The legal minimum, provisions and key figures, against figures worked out by hand."""

import numpy as np
import pytest

from tasks.engines.valuation import actives, key_figures, provisions
from tasks.ingest.sources import ingest_source
from tasks.models.base import Inputs
from tasks.models.shared.swiss_fund import law


@pytest.fixture(scope="module")
def lpp():
    sources = law.SOURCES | law.MINIMUM
    return law.lpp_rules(Inputs({k: ingest_source(s).checked for k, s in sources.items()}), 2026)


def test_the_coordinated_salary_and_the_shadow_account_of_2026(lpp):
    salaries = np.array([22_680, 25_000, 80_000, 120_000])
    assert actives.coordinated_salary(salaries, lpp).tolist() == [0, 3_780, 53_540, 64_260]
    grown = actives.next_lpp_savings(np.array(1e5), avs_salary=np.array(8e4), age=45, law=lpp)
    assert grown == pytest.approx(109_281)


def test_the_age_credits_of_article_16(lpp):
    ages = [24, 25, 34, 35, 44, 45, 54, 55, 65, 66]
    assert (100 * lpp.credit_rates[ages]).round().tolist() == [0, 7, 7, 10, 10, 15, 15, 18, 18, 0]


def test_the_vested_benefit_is_the_greatest_of_three(lpp):
    ages = np.array([19, 25, 35, 45, 60])
    least = actives.minimum_benefit(brought_in=50_000, own_contributions=40_000, age=ages, law=lpp)
    vested = actives.vested_benefit(savings=110_000, minimum_benefit=least, lpp_savings=90_000)
    assert vested == pytest.approx([110_000, 110_000, 114_000, 130_000, 130_000])


def test_a_rate_cut_is_built_in_equal_steps_and_is_gone_when_it_comes():
    built = [provisions.rate_cut(30, year=y, cut_year=2029, since=2026) for y in range(2025, 2030)]
    assert built == pytest.approx([0, 10, 20, 30, 0])
    assert provisions.rate_cut(-30, year=2026, cut_year=2029, since=None) == 0


def test_the_target_reserve_on_lognormal_returns():
    share = key_figures.target_reserve(
        target_return=0.02, expected_return=0.035, volatility=0.062, confidence=0.975
    )
    assert share == pytest.approx(0.1102, abs=0.00005)


def test_the_target_reserve_over_years_holds_in_a_simulation():
    """Four standard errors of a share of 5% in 100,000 draws are 0.3 point."""
    share = key_figures.target_reserve(
        target_return=0.02, expected_return=0.035, volatility=0.08, confidence=0.95, years=3
    )
    spread = np.sqrt(np.log1p((0.08 / 1.035) ** 2))
    returns = 1.035 * np.random.default_rng(1).lognormal(-(spread**2) / 2, spread, (100_000, 3))
    assert ((1 + share) * returns.prod(axis=1) < 1.02**3).mean() == pytest.approx(0.05, abs=0.003)
