"""The rate that an insurer credits in Branch 21 (part II, section 2.1)."""

from tasks.engines.arrays import Array
from tasks.engines.legal_rate import to_step
from tasks.engines.market import Market, MarketYear

_INSURER_STEP = 0.0025


def insurer_rate(market: Market, year: MarketYear) -> Array:
    """The insurer's rate on a year's premiums, by [path]: the 10-year yield, rounded down.

    The step of 25 bp is the thesis' assumption (part II, section 2.1), not the law's.
    """
    return to_step(market.olo_yield(year), _INSURER_STEP, down=True)
