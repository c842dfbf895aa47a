"""Section 2.1: what a year earns with an insurer. Arrays are by [path]."""

from tasks.engines.arrays import Array
from tasks.engines.legal_rate import to_step
from tasks.engines.market import OLO_MATURITY, Market, MarketYear

_INSURER_STEP = 0.0025


def insurer_rate(market: Market, year: MarketYear) -> Array:
    """Section 2.1: the 10-year yield, rounded down."""
    olo = market.short_rate.zero_rate(OLO_MATURITY, year.opening_rate)
    return to_step(olo, _INSURER_STEP, down=True)
