"""The `market` section, shared by every model that simulates returns."""

import math
from collections.abc import Mapping
from typing import ClassVar, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from schemas.scenarios.base import Section
from schemas.scenarios.curve import Curve
from schemas.scenarios.fields import Correlation, Number, Rate, Share, Year
from schemas.scenarios.inheritance import GivesWayTo, Rule

_PARAMETERS = ("start", "long_run", "reversion", "volatility")


class ShortRate(Section):
    """The parameters of the short rate, stated or fitted on past yields.

    A curve takes the place of `start`, `long_run` and `term_premium`.
    """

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
    term_premium: Rate | None = Field(
        None,
        ge=-0.05,
        le=0.05,
        description="What the 10-year yield pays beyond the expected short rates. With one, "
        "bonds earn more than cash, and the market is real-world.",
    )

    @property
    def stated(self) -> dict[str, float]:
        """The parameters that the scenario states, by name."""
        return {key: value for key in _PARAMETERS if (value := getattr(self, key)) is not None}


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

    inheritance: ClassVar[Mapping[str, Rule]] = {
        "curve": GivesWayTo(
            [f"market.short_rate.{key}" for key in ("start", "long_run", "term_premium")]
        ),
    }

    curve: Curve | None = Field(
        None,
        description="The risk-free curve to which the short rate is fitted, in Hull and White's "
        "model: a file, yearly compounded rates by maturity, or one rate.",
    )
    olo_spread: Rate | None = Field(
        None,
        ge=-0.05,
        le=0.1,
        description="The spread of the 10-year OLO yield over `curve`. By default that of the "
        "last yield before the market starts.",
    )
    short_rate: ShortRate = Field(
        description="The short interest rate: Vasicek's, or with a `curve` Hull and White's."
    )
    equity: Equity | None = Field(None, description="The equity index, if any is held.")

    @field_validator("short_rate")
    @classmethod
    def _complete(cls, section: ShortRate, info: ValidationInfo) -> ShortRate:
        """Require the parameters that neither a curve nor the calibration gives."""
        # A curve that was refused is not among the data, and has its own message.
        has_curve = info.data.get("curve", "refused") is not None
        needed = ("reversion", "volatility") if has_curve else _PARAMETERS
        if not section.calibrate and (missing := [k for k in needed if k not in section.stated]):
            raise ValueError(f"{', '.join(missing)} missing; add it, or `calibrate: true`")
        return section
