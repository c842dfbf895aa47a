"""The `market` section, shared by every model that simulates returns."""

import math
from typing import Self

from pydantic import Field, model_validator

from schemas.scenarios.base import Section
from schemas.scenarios.fields import Correlation, Number, Rate, Share, Year

_PARAMETERS = ("start", "long_run", "reversion", "volatility")


class ShortRate(Section):
    """The parameters of Vasicek's short rate, stated or fitted on past yields."""

    start: Rate | None = Field(None, description="The short rate on the first day.")
    long_run: Rate | None = Field(None, description="The level to which the short rate reverts.")
    reversion: Number | None = Field(
        None, ge=0.001, le=10, description="The speed at which the short rate reverts, per year."
    )
    volatility: Rate | None = Field(
        None, ge=0, description="The yearly volatility of the short rate."
    )
    calibrate: bool = Field(
        False, description="Whether to fit the parameters left out on past 10-year yields."
    )
    calibrate_from: Year | None = Field(None, description="The first year of the yields to fit on.")

    @property
    def stated(self) -> dict[str, float]:
        """The parameters that the scenario states, by name."""
        return {key: value for key in _PARAMETERS if (value := getattr(self, key)) is not None}

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if not self.calibrate and (missing := [k for k in _PARAMETERS if k not in self.stated]):
            raise ValueError(f"{', '.join(missing)} missing; add it, or `calibrate: true`")
        return self


class Equity(Section):
    """The parameters of a lognormal equity index."""

    volatility: Share = Field(description="The yearly volatility of the equity index.")
    correlation: Correlation = Field(
        description="The correlation of equity's shocks with the short rate's."
    )
    premium: Rate = Field(
        0.0, description="The expected return of equity over cash; 0% is risk-neutral."
    )


class Allocation(Section):
    """The shares of a fund's assets in cash, bonds and equity, which sum to 100%."""

    cash: Share = Field(0.0, description="The share of the assets held in cash.")
    bonds: Share = Field(0.0, description="The share of the assets held in bonds.")
    equity: Share = Field(0.0, description="The share of the assets held in equity.")

    @model_validator(mode="after")
    def _whole(self) -> Self:
        total = self.cash + self.bonds + self.equity
        if not math.isclose(total, 1, abs_tol=1e-9):
            raise ValueError(f"cash, bonds and equity sum to {total * 100:g}%; make them 100%")
        return self


class Market(Section):
    """The market to simulate: a short rate, and optionally an equity index."""

    short_rate: ShortRate = Field(description="The short interest rate, in Vasicek's model.")
    equity: Equity | None = Field(None, description="The equity index, if any is held.")
