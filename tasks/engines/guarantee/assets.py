"""Section 2: what a year earns with an insurer, and in a fund. Arrays are by [path]."""

from typing import NamedTuple

import numpy as np

from tasks.engines.arrays import Array
from tasks.engines.legal_rate import to_step
from tasks.engines.market import OLO_MATURITY, Market, MarketYear

_INSURER_STEP = 0.0025


class Fund(NamedTuple):
    cash: float
    bonds: float
    equity: float
    bond_maturity: int | None


def insurer_rate(market: Market, year: MarketYear) -> Array:
    """Section 2.1: the 10-year yield, rounded down."""
    olo = market.short_rate.zero_rate(OLO_MATURITY, year.opening_rate)
    return to_step(olo, _INSURER_STEP, down=True)


def fund_growth(market: Market, year: MarketYear, fund: Fund) -> Array:
    """Equation 17: the weights are restored each year."""
    cash_return = market.cash_return(year)
    growth = fund.cash * np.exp(cash_return)
    if fund.bond_maturity:
        growth += fund.bonds * np.exp(market.bond_return(year, fund.bond_maturity))
    if year.equity_shock is not None:
        growth += fund.equity * np.exp(market.equity_return(cash_return, year.equity_shock))
    return growth
