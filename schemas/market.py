"""The `market` section, shared by every model that simulates returns."""

from pydantic import Field

from schemas.fields import Correlation, Number, Rate, Share
from schemas.scenario import Section


class ShortRate(Section):
    start: Rate = Field(description="The short rate on the first day.")
    long_run: Rate = Field(description="The level to which it reverts.")
    reversion: Number = Field(ge=0.001, le=10, description="Speed of reversion, per year.")
    volatility: Rate = Field(ge=0, description="Yearly volatility of the short rate.")


class Equity(Section):
    volatility: Share = Field(description="Yearly volatility of the equity index.")
    correlation: Correlation = Field(description="With the short rate's shocks.")
    premium: Rate = Field(0.0, description="Expected return over cash; 0% is risk-neutral.")


class Market(Section):
    short_rate: ShortRate
    equity: Equity | None = None
