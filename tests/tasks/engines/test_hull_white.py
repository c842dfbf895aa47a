"""Against QuantLib 1.44's Hull-White values, for a reversion of 0.05 and a volatility of 0.01."""

from itertools import islice

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.stats import norm

from tasks.engines.curve import Curve
from tasks.engines.market import Equity, HullWhite, Market, Vasicek
from tasks.engines.monte_carlo import Draws
from tasks.ingest.publishers.curve_tables import CURVES
from tasks.ingest.sources import Source, ingest_source

K, SIGMA = 0.05, 0.01
FLAT = Market(HullWhite(Curve.flat(np.expm1(0.03)), K, SIGMA), Equity())
HUMPED = Curve(np.array([0.5, 2, 10, 30]), np.array([-0.005, 0.01, 0.035, 0.025]))


@pytest.fixture
def eiopa(shared):
    file = shared / "data/files/curves/eiopa-rfr-2025-12-31.xlsx"
    table = ingest_source(Source(file, CURVES)).checked.table
    curve = Curve(table["maturity"].to_numpy(), table["rate"].to_numpy())
    return Market(HullWhite(curve, K, SIGMA), Equity())


def simulate(market, years, paths=50_000):
    return islice(market.simulate(Draws(1, paths), equity=True, june=True), years)


def within_three_errors(sample, expected):
    return abs(sample.mean() - expected) <= 3 * sample.std() / np.sqrt(len(sample))


def payoff(market, fixing, rate, strike, sign):
    """An option on the one-year simple rate, valued on the day of its fixing."""
    price = np.exp(market.log_price(fixing, 1, rate))
    return price * np.maximum(sign * (1 / price - 1 - strike), 0)


def option(market, fixing, strike, sign):
    """By quadrature over the factor, which is normal under the fixing's forward measure."""
    mean = -((SIGMA * market.factor.duration(fixing)) ** 2) / 2
    spread = SIGMA * np.sqrt(-np.expm1(-2 * K * fixing) / (2 * K))
    kink = (market.log_price(fixing, 1, 0) + np.log1p(strike)) / market.factor.duration(1)
    value = quad(
        lambda x: payoff(market, fixing, x, strike, sign) * norm.pdf(x, mean, spread),
        kink,
        mean + sign * 10 * spread,
    )
    return sign * value[0] * market.short_rate.curve.discount(fixing)


@pytest.mark.parametrize(
    ("time", "short_rate", "price"), [(5, 0.02, 0.7917660131), (10, -0.005, 0.9568159696)]
)
def test_a_bond_has_quantlibs_price(time, short_rate, price):
    factor = short_rate - 0.03 - (SIGMA * FLAT.factor.duration(time)) ** 2 / 2
    assert np.exp(FLAT.log_price(time, 10, factor)) == pytest.approx(price, abs=1e-10)


def test_floors_and_caps_have_quantlibs_prices():
    assert option(FLAT, 10, 0.0175, -1) == pytest.approx(0.0034830521, abs=1e-10)
    assert option(FLAT, 10, 0.0375, +1) == pytest.approx(0.0050187892, abs=1e-10)
    floor = sum(option(FLAT, fixing, 0.0175, -1) for fixing in range(1, 20))
    assert floor == pytest.approx(0.0559615786, abs=1e-10)


def test_eiopas_curve_has_quantlibs_prices(eiopa):
    prices = [np.exp(eiopa.log_price(0, maturity, 0)) for maturity in (10, 20)]
    assert prices == pytest.approx([0.7540638764, 0.5316778856], abs=1e-10)
    assert option(eiopa, 10, 0.0175, -1) == pytest.approx(0.0026353583, abs=1e-10)


def test_a_simulated_floor_has_quantlibs_price():
    cash = floor = 0
    for fixing, year in enumerate(simulate(FLAT, 19), 1):
        cash += FLAT.cash_return(year)
        floor += np.exp(-cash) * payoff(FLAT, fixing, year.closing_rate, 0.0175, -1)
    assert within_three_errors(floor, 0.0559615786)


def test_simulated_discount_factors_give_back_eiopas_curve_at_every_maturity(eiopa):
    cash = 0
    for maturity, year in enumerate(simulate(eiopa, 150, 20_000), 1):
        cash += eiopa.cash_return(year)
        assert within_three_errors(np.exp(-cash), eiopa.short_rate.curve.discount(maturity))


class UnitDraws:
    """Path 0 has no shock, and each other path has one draw of 1: that draw's loading."""

    paths = 1 + 2 * 60

    def normals(self, factor):
        return iter(np.eye(self.paths)[1 + factor :: 2])


def test_the_expected_discount_factor_is_the_curves_without_sampling_noise():
    """Its logarithm is linear in the draws. The monthly trapezoid leaves under 1e-5 of it."""
    market, cash = Market(HullWhite(HUMPED, 0.2, 0.015), Equity()), 0
    for maturity, year in enumerate(market.simulate(UnitDraws(), equity=False, june=False), 1):
        cash += market.cash_return(year)
        expected = np.exp(-cash[0] + ((cash - cash[0]) ** 2).sum() / 2)
        assert expected == pytest.approx(HUMPED.discount(maturity), rel=1e-5)
    assert maturity == 60


def test_discounted_bonds_and_equity_are_martingales():
    market = Market(HullWhite(HUMPED, K, SIGMA), Equity(0.18, 0.15))
    bonds = equity = 0
    for year in simulate(market, 20):
        cash = market.cash_return(year)
        bonds += market.bond_return(year, 15) - cash
        equity += market.equity_return(cash, year.equity_shock) - cash
    assert within_three_errors(np.exp(bonds), 1)
    assert within_three_errors(np.exp(equity), 1)


def test_without_volatility_the_olo_is_the_forward_rate_plus_its_spread():
    market = Market(HullWhite(HUMPED, K, SIGMA), Equity(), 0.004).without_volatility()
    *_, year = simulate(market, 4, 100)
    times = 3 + np.arange(13) / 12
    forward = (HUMPED.log_discount(times) - HUMPED.log_discount(times + 10)) / 10 + 0.004
    found = [each[0] for each in (market.olo_yield(year), *market.olo_sums(year))]
    assert found == pytest.approx([forward[0], forward[1:].sum(), forward[1:6].sum()], abs=1e-14)


def test_without_volatility_vasiceks_market_keeps_its_curve():
    model = Vasicek(0.01, 0.04, 0.1, 0.015)
    market = Market(model, Equity(0.2)).without_volatility()
    cash = sum(market.cash_return(year) for year in simulate(market, 30, 100))
    assert -cash == pytest.approx(model.log_price(30, model.start), abs=1e-13)


def test_a_curve_has_constant_forward_rates_and_holds_its_last_rate():
    assert HUMPED.discount(6) ** 2 == pytest.approx(1.01**-2 * 1.035**-10)
    assert [HUMPED.rate(t) for t in (0.1, 10, 80)] == pytest.approx([-0.005, 0.035, 0.025])
