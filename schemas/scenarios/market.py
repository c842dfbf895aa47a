"""The `market` section, shared by every model that simulates returns."""

import math
from typing import Self

from pydantic import Field, model_validator

from schemas.scenarios.base import Section
from schemas.scenarios.fields import Correlation, Number, Rate, Share, Year

_PARAMETERS = ("start", "long_run", "reversion", "volatility")


class ShortRate(Section):
    """With `calibrate`, the parameters that are not stated are fitted on the yields."""

    start: Rate | None = Field(None, description="The short rate on the first day.")
    long_run: Rate | None = Field(None, description="The level to which it reverts.")
    reversion: Number | None = Field(None, ge=0.001, le=10, description="Its speed, per year.")
    volatility: Rate | None = Field(None, ge=0, description="Yearly volatility of the short rate.")
    calibrate: bool = Field(False, description="Fit them on the history of 10-year yields.")
    calibrate_from: Year | None = Field(None, description="The first year of that history.")

    @property
    def stated(self) -> dict[str, float]:
        return {key: value for key in _PARAMETERS if (value := getattr(self, key)) is not None}

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if not self.calibrate and (missing := [k for k in _PARAMETERS if k not in self.stated]):
            raise ValueError(f"{', '.join(missing)} missing; add it, or `calibrate: true`")
        return self


class Equity(Section):
    volatility: Share = Field(description="Yearly volatility of the equity index.")
    correlation: Correlation = Field(description="With the short rate's shocks.")
    premium: Rate = Field(0.0, description="Expected return over cash; 0% is risk-neutral.")


class Allocation(Section):
    cash: Share = Field(0.0, description="Share of the assets.")
    bonds: Share = Field(0.0, description="Share of the assets.")
    equity: Share = Field(0.0, description="Share of the assets.")

    @model_validator(mode="after")
    def _whole(self) -> Self:
        total = self.cash + self.bonds + self.equity
        if not math.isclose(total, 1, abs_tol=1e-9):
            raise ValueError(f"cash, bonds and equity sum to {total * 100:g}%; make them 100%")
        return self


class Market(Section):
    short_rate: ShortRate = Field(description="Vasicek's short rate.")
    equity: Equity | None = Field(None, description="The equity index, if any is held.")
