"""What an analyst would otherwise run: plain NumPy, pyesg and QuantLib, all stepping monthly."""

import sys
from pathlib import Path

import numpy as np

from tasks.engines.statistics import PERCENTILES

MONTH = 1 / 12
sys.path.append(str(Path(sys.prefix) / "rivals"))  # Where make.py puts pyesg and QuantLib.


def numpy_careers(career, paths, seed):
    """The percentiles of the thesis' design 2 in plain NumPy, by metric and [year, percentile]."""
    rates, equity, fund, rule = (
        career.rates.market.short_rate,
        career.rates.market.equity,
        career.fund,
        career.rates.rules[0],
    )
    generator, years = np.random.default_rng(seed), len(career.years) - 1
    decay = np.exp(-rates.reversion * MONTH)
    spread = rates.volatility * np.sqrt((1 - decay**2) / (2 * rates.reversion))
    rate = np.full(paths, rates.start)
    reserves, guarantee, last_sum = np.ones(paths), np.ones(paths), 12 * rate
    first = np.round(rule.share * rates.zero_rate(10, rate) / rule.step) * rule.step
    legal = np.clip(first, rule.floor, rule.cap)
    figures = {}
    for year in range(years + 1):
        account = np.maximum(reserves, guarantee)
        metrics = {
            "reserves": reserves,
            "guarantee": guarantee,
            "account": account,
            "deficit": account - reserves,
            "funding_level": reserves / account,
            "extra_cost": (account - reserves) / min(year + 1, years),
            "legal_rate": legal,
        }
        for name, sample in metrics.items():
            figures.setdefault(name, []).append(np.percentile(sample, PERCENTILES))
        if year == years:
            break
        opening, total, shocks = rate, np.zeros(paths), np.zeros(paths)
        for _ in range(12):
            own, other = generator.standard_normal((2, paths))
            rate = rates.long_run + (rate - rates.long_run) * decay + spread * own
            total += rate
            shocks += equity.correlation * own + np.sqrt(1 - equity.correlation**2) * other
        cash = total * MONTH
        bonds = rates.log_price(fund.bond_maturity - 1, rate) - rates.log_price(
            fund.bond_maturity, opening
        )
        shares = cash - equity.volatility**2 / 2 + equity.volatility * np.sqrt(MONTH) * shocks
        growth = (
            fund.cash * np.exp(cash) + fund.bonds * np.exp(bonds) + fund.equity * np.exp(shares)
        )
        premium = year + 1 < years
        reserves, guarantee = reserves * growth + premium, guarantee * np.exp(legal) + premium
        result = rule.share * rates.zero_rate(10, (last_sum + total) / 24)
        rounded = np.clip(np.round(result / rule.step) * rule.step, rule.floor, rule.cap)
        legal, last_sum = np.where(np.abs(result - legal) < rule.step, legal, rounded), total
    return {name: np.array(rows) for name, rows in figures.items()}


def pyesg_paths(market, years, paths):
    """The last short rate of each path, simulated by pyesg.

    pyesg cannot correlate the equity, which spares it work.
    """
    import pyesg

    rates = market.short_rate
    equity = pyesg.GeometricBrownianMotion(rates.long_run, market.equity.volatility)
    equity.scenarios(1.0, MONTH, paths, 12 * years, random_state=2)
    process = pyesg.OrnsteinUhlenbeckProcess(rates.long_run, rates.volatility, rates.reversion)
    return process.scenarios(rates.start, MONTH, paths, 12 * years, random_state=1)[:, -1]


def quantlib_paths(market, years, paths):
    """The last short rate of each path, simulated by QuantLib.

    Only one figure of each path is read, which spares QuantLib the copying.
    """
    import QuantLib as ql  # noqa: N813

    rates, equity, steps = market.short_rate, market.equity, 12 * years
    process = ql.StochasticProcessArray(
        [
            ql.OrnsteinUhlenbeckProcess(
                rates.reversion, rates.volatility, rates.start, rates.long_run
            ),
            ql.GeometricBrownianMotionProcess(1.0, rates.long_run, equity.volatility),
        ],
        [[1, equity.correlation], [equity.correlation, 1]],
    )
    uniforms = ql.UniformRandomSequenceGenerator(2 * steps, ql.UniformRandomGenerator(1))
    generator = ql.GaussianMultiPathGenerator(
        process, ql.TimeGrid(years, steps), ql.GaussianRandomSequenceGenerator(uniforms), False
    )
    return np.array([generator.next().value()[0].back() for _ in range(paths)])
