"""The figures by which an expert judges a Swiss fund. They are usual practice, not law."""

import math
from collections.abc import Sequence
from statistics import NormalDist, fmean

from tasks.engines.arrays import Figure


def target_return(
    *, assets: Figure, liabilities: Figure, next_liabilities: Figure, cash_flow: Figure
) -> Figure:
    """The Sollrendite, which keeps the coverage ratio as it is: L1 / L0 - 1 - CF / A0.

    The year's net cash flow counts at its end.
    """
    return next_liabilities / liabilities - 1 - cash_flow / assets


def target_reserve(
    *,
    target_return: float,
    expected_return: float,
    volatility: float,
    confidence: float,
    years: int = 1,
) -> float:
    """The surplus, as a share of the liabilities, that leaves a fund covered after `years`.

    Returns are lognormal and independent, with this mean and standard deviation.
    """
    variance = math.log1p((volatility / (1 + expected_return)) ** 2)
    drift = math.log1p(expected_return) - variance / 2
    worst = years * drift - NormalDist().inv_cdf(confidence) * math.sqrt(years * variance)
    return max((1 + target_return) ** years / math.exp(worst) - 1, 0.0)


def technical_rate_limit(
    monthly_yields: Sequence[float], *, supplement: float, cap: float
) -> float:
    """FRP 4's upper limit on a generational table: twelve months' mean yield plus a supplement."""
    return min(fmean(monthly_yields) + supplement, cap)
