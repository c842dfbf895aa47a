"""Against Vasicek's closed forms, within 4 standard errors: 1 false alarm in 16,000 figures."""

from itertools import islice

import numpy as np
import pytest
from scipy.integrate import quad

from tasks.engines.market import Equity, Market, Vasicek
from tasks.engines.monte_carlo import Draws

PATHS = 200_000
THESIS = Market(Vasicek(0.0134, 0.0184, 0.15, 0.0041), Equity(0.18, 0.15))
ROUGH = Market(Vasicek(0.01, 0.04, 0.6, 0.02), Equity(0.25, -0.7))
markets = pytest.mark.parametrize("market", [THESIS, ROUGH], ids=["thesis", "rough"])


def simulate(market, years, paths=PATHS, *, equity=True, june=True):
    return islice(market.simulate(Draws(1, paths), equity=equity, june=june), years)


def assert_mean(sample, expected):
    assert abs(sample.mean() - expected) <= 4 * sample.std() / np.sqrt(len(sample))


def rate_mean(model, t):
    return model.long_run + (model.start - model.long_run) * np.exp(-model.reversion * t)


def rate_covariance(model, s, t):
    k = model.reversion
    return model.volatility**2 / (2 * k) * (np.exp(-k * abs(t - s)) - np.exp(-k * (t + s)))


@markets
def test_the_short_rate_has_its_closed_form_moments(market):
    model = market.short_rate
    for t, year in enumerate(simulate(market, 44), 1):
        assert_mean(year.closing_rate, rate_mean(model, t))
        assert_mean((year.closing_rate - rate_mean(model, t)) ** 2, rate_covariance(model, t, t))


@markets
def test_a_year_has_the_joint_law_of_its_twelve_months(market):
    model, months = market.short_rate, 2 + np.arange(1, 13) / 12
    *_, year = simulate(market, 3)
    weights = np.array([months == 3, months > 0, months < 2.45], float)
    samples = np.array([year.closing_rate, year.yearly_sum, year.sum_before_june])
    centred = samples - (weights @ rate_mean(model, months))[:, None]
    covariance = weights @ rate_covariance(model, months[:, None], months) @ weights.T
    with_brownian = model.volatility * -np.expm1(-model.reversion * (months - 2)) / model.reversion
    assert_mean(year.equity_shock**2, 1)
    for i, sample in enumerate(centred):
        assert_mean(sample, 0)
        assert_mean(
            sample * year.equity_shock, market.equity.correlation * weights[i] @ with_brownian
        )
        for j in range(3):
            assert_mean(sample * centred[j], covariance[i, j])


@markets
def test_discounted_assets_are_martingales(market):
    cash = bonds = equity = 0
    for t, year in enumerate(simulate(market, 44), 1):
        cash_return = market.cash_return(year)
        cash += cash_return
        bonds += market.bond_return(year, 15)
        equity += market.equity_return(cash_return, year.equity_shock)
        if t in (1, 5, 15, 44):
            assert_mean(np.exp(bonds - cash), 1)
            assert_mean(np.exp(equity - cash), 1)
            assert_mean(
                np.exp(-cash), np.exp(market.short_rate.log_price(t, market.short_rate.start))
            )


@markets
def test_the_bond_price_is_the_expected_discount_factor(market):
    """The integral of the rate is Gaussian, with moments by quadrature."""
    model, k = market.short_rate, market.short_rate.reversion
    mean = quad(lambda t: rate_mean(model, t), 0, 10)[0]
    variance = quad(lambda t: (model.volatility * np.expm1(-k * t) / k) ** 2, 0, 10)[0]
    assert model.zero_rate(10, model.start) == pytest.approx((mean - variance / 2) / 10, abs=1e-12)


def test_the_premium_is_the_expected_return_over_cash():
    market = Market(THESIS.short_rate, Equity(0.18, 0.15, 0.04))
    [year] = simulate(market, 1)
    assert_mean(np.exp(market.equity_return(0, year.equity_shock)), np.exp(0.04))


@pytest.mark.parametrize("correlation", [-1, 0, 1])
@pytest.mark.parametrize("reversion", [0.001, 10])
def test_extreme_parameters_keep_a_standard_equity_shock(correlation, reversion):
    factor = Market(Vasicek(0, 0, reversion, 0), Equity(0.2, correlation)).cholesky
    assert (factor[2] ** 2).sum() == pytest.approx(1)


def test_rates_are_shared_whatever_else_is_drawn():
    *_, full = simulate(THESIS, 3, 6_000)
    other = Market(THESIS.short_rate, Equity(0.3, -0.5))
    *_, lean = simulate(other, 3, 100, equity=False, june=False)
    assert np.array_equal(full.yearly_sum[:100], lean.yearly_sum)
