from dataclasses import astuple

import numpy as np
import pytest

from tasks.engines.calibration import fit_vasicek
from tasks.engines.market import Vasicek

TRUE = Vasicek(0.01, 0.03, 0.25, 0.012)


def ten_year_yields(months, seed):
    decay = np.exp(-TRUE.reversion / 12)
    spread = TRUE.volatility * np.sqrt((1 - decay**2) / (2 * TRUE.reversion))
    rates = [TRUE.long_run]
    for shock in np.random.default_rng(seed).normal(0, spread, months):
        rates.append(TRUE.long_run + decay * (rates[-1] - TRUE.long_run) + shock)
    return TRUE.zero_rate(10, np.array(rates)), rates[-1]


def test_calibration_recovers_known_parameters():
    """Over T = 20,000 years, k has a standard error of √(2k / T), or 2%, which passes into σ
    through the yield's slope. The mean's is σ / (k √T), or 3 bp. We allow four of each."""
    yields, last_rate = ten_year_yields(240_000, 1)
    start, long_run, reversion, volatility, _ = astuple(fit_vasicek(yields, {}))
    assert (reversion, volatility) == pytest.approx((0.25, 0.012), rel=0.08)
    assert (start, long_run) == pytest.approx((last_rate, 0.03), abs=0.0014)


def test_stated_parameters_are_kept_and_the_market_starts_at_the_last_yield():
    yields, _ = ten_year_yields(600, 2)
    model = fit_vasicek(yields, {"reversion": 0.25, "long_run": 0.04})
    assert (model.reversion, model.long_run) == (0.25, 0.04)
    assert model.volatility == pytest.approx(0.012, rel=4 / np.sqrt(2 * 600))
    assert model.zero_rate(10, model.start) == pytest.approx(yields[-1])


def test_yields_that_never_revert_are_refused():
    with pytest.raises(ValueError, match="no usable reversion"):
        fit_vasicek(0.01 * 1.01 ** np.arange(100), {})
