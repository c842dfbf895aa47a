"""The `legal_rate` section and scenario: article 24 § 3 of the Belgian LPC."""

from typing import Literal

from pydantic import Field, model_validator

from schemas.scenarios.base import Scenario, Section, Simulation, Years, with_simulation
from schemas.scenarios.fields import InputPath, RateSchedule, Schedule, Share
from schemas.scenarios.following import FollowingYear
from schemas.scenarios.market import Market


class LegalRate(Section):
    """How the legal rate is set: its data, the reading of the law, and any change to it."""

    yields: InputPath | None = Field(
        None,
        description="The file of monthly or daily 10-year OLO yields. By default the built-in "
        "series.",
    )
    published: InputPath | None = Field(
        None,
        description="The file of the rates that the FSMA has published since the built-in ones.",
    )
    use_published: bool = Field(
        True, description="Whether a published rate replaces the formula in its year."
    )
    fixed: RateSchedule | None = Field(
        None, description="A legal rate that overrides both the formula and the published rates."
    )
    share: Schedule[Share] | None = Field(
        None,
        description="The share of the average yield that gives the rate, in place of the law's.",
    )
    floor: RateSchedule | None = Field(
        None, description="The lowest legal rate, in place of the law's."
    )
    cap: RateSchedule | None = Field(
        None, description="The highest legal rate, in place of the law's."
    )
    average_until: Literal["june", "january"] = Field(
        "june",
        description="When the 24 months of averaged yields end: on 1 June of the year before, or "
        "on 1 January.",
    )
    change_test: Literal["previous_result", "rate_in_force"] = Field(
        "previous_result",
        description="What a year's unrounded rate is compared with, to see whether it has moved "
        "by the 25 bp that change the rate.",
    )


class LegalRateScenario(Scenario):
    """A scenario of the Belgian legal rate, from real yields and optionally a forecast."""

    model: Literal["legal_rate"]
    years: Years = Field(description="The years of the results.")
    legal_rate: LegalRate = Field(
        default_factory=LegalRate, description="How the legal rate is set."
    )
    valuation_year: FollowingYear | None = Field(
        None, description="The year on whose 1 January the simulated market starts."
    )
    market: Market | None = Field(
        None, description="The model of interest rates, with which later years are forecast."
    )
    simulation: Simulation | None = Field(
        None, description="The number of market paths, and their seed."
    )

    @model_validator(mode="before")
    @classmethod
    def _simulated(cls, data: object) -> object:
        """Give a scenario with a market its default `simulation`."""
        return with_simulation(data)
