"""The `legal_rate` section and scenario: article 24 § 3 of the Belgian LPC."""

from typing import Literal

from pydantic import Field, model_validator

from schemas.scenarios.base import Scenario, Section, Simulation, Years, with_simulation
from schemas.scenarios.fields import InputPath, RateSchedule, Schedule, Share, Year
from schemas.scenarios.market import Market


class LegalRate(Section):
    yields: InputPath | None = Field(None, description="Monthly or daily 10-year OLO yields.")
    published: InputPath | None = Field(
        None, description="Rates that the FSMA has published since."
    )
    use_published: bool = Field(True, description="Take the published rate where there is one.")
    fixed: RateSchedule | None = Field(None, description="A rate that overrides all else.")
    share: Schedule[Share] | None = Field(
        None, description="Replaces the law's share of the average."
    )
    floor: RateSchedule | None = Field(None, description="Replaces the law's lowest rate.")
    cap: RateSchedule | None = Field(None, description="Replaces the law's highest rate.")
    average_until: Literal["june", "january"] = Field(
        "june", description="The 24 months end on 1 June of the year before, or on 1 January."
    )
    change_test: Literal["previous_result", "rate_in_force"] = Field(
        "previous_result", description="What the 25 bp clause compares the new result with."
    )


class LegalRateScenario(Scenario):
    model: Literal["legal_rate"]
    years: Years = Field(description="The years of the results.")
    legal_rate: LegalRate = Field(
        default_factory=LegalRate, description="How the legal rate is set."
    )
    valuation_year: Year | None = Field(None, description="The market starts on its 1 January.")
    market: Market | None = Field(None, description="With it, later years are forecast.")
    simulation: Simulation | None = Field(None, description="The paths of the market.")

    @model_validator(mode="before")
    @classmethod
    def _simulated(cls, data: object) -> object:
        return with_simulation(data)
