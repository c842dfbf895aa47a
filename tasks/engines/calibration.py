"""Vasicek's parameters from a history of monthly 10-year yields."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from tasks.engines.arrays import Array
from tasks.engines.market import OLO_MATURITY, Vasicek

SLOWEST_REVERSION = 0.001


def fit_vasicek(yields: Array, stated: Mapping[str, float], term_premium: float = 0.0) -> Vasicek:
    """Fit Vasicek's model to monthly 10-year yields, keeping the `stated` parameters.

    The fit is by least squares on consecutive months, which is the maximum likelihood. The yield is
    A + B × r (Xhaët 2020, equation 4). It therefore reverts as fast as the short rate, but moves
    only B times as much, and lies below it by the convexity in A.

    Yields alone cannot tell a `term_premium`. One that is given lowers the fitted `start` and
    `long_run` by as much, so that the yields keep their law.
    """
    before, after = yields[:-1], yields[1:]
    if "reversion" in stated:
        decay = math.exp(-stated["reversion"] / 12)
    else:
        decay = float(np.cov(before, after)[0, 1] / max(before.var(ddof=1), 1e-300))
        if not math.exp(-10 / 12) < decay < math.exp(-SLOWEST_REVERSION / 12):
            raise ValueError("these yields show no usable reversion to a mean")
    reversion = -12 * math.log(decay)
    innovations = after - decay * before
    mean_yield = float(innovations.mean()) / (1 - decay)
    yield_volatility = float(innovations.std()) * math.sqrt(2 * reversion / (1 - decay**2))

    model = Vasicek(start=0, long_run=0, reversion=stated.get("reversion", reversion), volatility=0)
    slope = model.duration(OLO_MATURITY) / OLO_MATURITY
    model = replace(model, volatility=stated.get("volatility", yield_volatility / slope))
    convexity = model.level(OLO_MATURITY) / OLO_MATURITY
    long_run = stated.get("long_run", mean_yield - convexity - term_premium)
    model = replace(model, long_run=long_run, term_premium=term_premium)
    start = (float(yields[-1]) - model.level(OLO_MATURITY) / OLO_MATURITY) / slope
    return replace(model, start=stated.get("start", start))
