"""The keys that say what a fund's assets earn."""

from typing import Self

from pydantic import Field, model_validator

from schemas.scenarios.base import Scenario, Simulation
from schemas.scenarios.fields import RateSchedule, Share, Whole
from schemas.scenarios.market import Allocation, Market

# These models hold every path of a year in memory at once.
MOST_PATHS = 500_000


class InvestingScenario(Scenario):
    """The base of scenarios whose assets earn a return: expected, lognormal or a market's."""

    expected_return: RateSchedule | None = Field(
        None, description="The expected yearly return on the assets, net of its costs."
    )
    volatility: Share | None = Field(
        None, description="The standard deviation of the yearly return, in a simulation."
    )
    market: Market | None = Field(
        None, description="The market to simulate, in place of `expected_return` and `volatility`."
    )
    allocation: Allocation | None = Field(
        None, description="The shares of cash, bonds and equity held in `market`."
    )
    bond_maturity: Whole | None = Field(
        None, ge=1, le=100, description="The maturity of the bonds held, in years."
    )
    simulation: Simulation | None = Field(
        None, description="The Monte Carlo simulation, which makes the returns random."
    )

    @model_validator(mode="after")
    def _returns_are_described(self) -> Self:
        if self.simulation is None:
            return self
        if self.simulation.paths > MOST_PATHS:
            raise ValueError(f"simulation.paths: this model takes at most {MOST_PATHS:,}")
        if (self.volatility is None) == (self.market is None):
            raise ValueError("a simulation needs either `volatility` or `market`, and not both")
        if self.market is None:
            return self
        if self.market.short_rate.calibrate:
            raise ValueError("market.short_rate: only Belgian yields calibrate; state its figures")
        if self.allocation is None:
            raise ValueError("a market needs `allocation: {cash: 5%, bonds: 60%, equity: 35%}`")
        if self.allocation.bonds and self.bond_maturity is None:
            raise ValueError("bonds need `bond_maturity`, in years")
        if self.allocation.equity and self.market.equity is None:
            raise ValueError("the allocation holds equity; add `market.equity`")
        return self
