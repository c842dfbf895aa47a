"""The sections of a `points` scenario with which a board steers: floor, indexation and economy."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from schemas.scenarios.base import Section
from schemas.scenarios.fields import (
    Correlation,
    Number,
    RateSchedule,
    Ratio,
    Schedule,
    Share,
    Whole,
)


class Retirement(Section):
    """A share of the members who retire some years before or after the retirement age."""

    years: Whole = Field(
        ge=-15, le=15, description="The years after the retirement age; negative for before it."
    )
    share: Share = Field(description="The share of a generation's points that retire then.")
    factor: Ratio = Field(
        description="The pension paid for life, over the unreduced one: 90% for a reduction of 10%."
    )


class Floor(Section):
    """The least reserves that a scheme must hold."""

    months: Number | None = Field(
        None, ge=0, le=1200, description="The least reserves, in months of the year's pensions."
    )
    coverage: Ratio | None = Field(
        None, description="The least reserves, as a share of the past liabilities."
    )
    horizon: Whole | None = Field(
        None, ge=1, le=60, description="The rolling number of years over which the floor must hold."
    )

    @model_validator(mode="after")
    def _has_a_level(self) -> Self:
        if self.months is None and self.coverage is None:
            raise ValueError("state `months` or `coverage`")
        return self


class PriceIndexation(Section):
    """How the purchase price follows wages."""

    margin: RateSchedule | None = Field(
        None, description="The yearly margin over the growth of wages; none before its first year."
    )
    no_cut: bool = Field(False, description="Whether the price never falls in current money.")


class ValueIndexation(Section):
    """How the service value follows prices, under the rules indexed and reserve_floor."""

    margin: RateSchedule | None = Field(
        None,
        description="The yearly margin over inflation under the rule indexed, negative for an "
        "under-indexation; none before its first year.",
    )
    highest_margin: RateSchedule | None = Field(
        None, description="The highest margin over inflation that the rule reserve_floor grants."
    )
    no_cut: bool = Field(False, description="Whether the value never falls in current money.")


class Indexation(Section):
    """The two indexations, from the year after the one weighed."""

    service_value: ValueIndexation = Field(
        default_factory=ValueIndexation, description="How the service value follows prices."
    )
    purchase_price: PriceIndexation = Field(
        default_factory=PriceIndexation, description="How the purchase price follows wages."
    )


class Past(Section):
    """The terms that held before the year weighed. One that is left out was as it is today."""

    purchase_price: Number | None = Field(
        None, gt=0, description="The past purchase price, in the money of the year weighed."
    )
    service_value: Number | None = Field(
        None, gt=0, description="The past service value, in the money of the year weighed."
    )
    call_rate: Ratio | None = Field(None, description="The past call rate.")
    free_points: Share | None = Field(
        None, description="The points granted free in the past, as a share of those bought."
    )
    retirement_age: Schedule[Annotated[Whole, Field(ge=50, le=80)]] | None = Field(
        None, description="The age at which the retired did retire, from each year of birth on."
    )


class Economy(Section):
    """The growth of prices and wages, and in a simulation their surprises."""

    inflation: RateSchedule = Field(description="The growth of prices from the year before.")
    wage_growth: RateSchedule = Field(
        description="The growth of the mean wage from the year before, inflation included."
    )
    inflation_volatility: Share | None = Field(
        None, le=0.1, description="The standard deviation of the yearly surprise in inflation."
    )
    wage_volatility: Share | None = Field(
        None, le=0.1, description="The standard deviation of the yearly surprise in real wages."
    )
    persistence: Share = Field(
        0.0, le=0.95, description="The share of a surprise that lasts into the next year."
    )
    inflation_correlation: Correlation = Field(
        0.0, description="The correlation of the surprise in inflation with the year's return."
    )
    wage_correlation: Correlation = Field(
        0.0, description="The correlation of the surprise in real wages with the year's return."
    )
