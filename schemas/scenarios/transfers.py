"""The `transfers` scenario: what moves between a fund's actives and its pensioners."""

from typing import Literal, Self

from pydantic import Field, model_validator

from schemas.scenarios.base import Scenario
from schemas.scenarios.fields import InputPath, RateSchedule
from schemas.scenarios.mortality import Mortality, SurvivorPension


class TransfersScenario(Scenario):
    model: Literal["transfers"]
    accounts: InputPath = Field(description="The fund's accounts, a row for each year.")
    members: InputPath | None = Field(None, description="The actives of each year.")
    scales: InputPath | None = Field(None, description="The plan's rates by age, for `members`.")
    retirees: InputPath | None = Field(None, description="The new pensions of each year.")
    technical_rate: RateSchedule | None = Field(None, description="At which `retirees` are valued.")
    mortality: Mortality | None = Field(None, description="By default the built-in life table.")
    survivor_pension: SurvivorPension | None = Field(
        None, description="If none is stated, pensions end with the member."
    )

    @model_validator(mode="after")
    def _details_are_whole(self) -> Self:
        if (self.members is None) != (self.scales is None):
            raise ValueError("state both `members` and `scales`, or neither")
        if self.retirees and self.technical_rate is None:
            raise ValueError("retirees need `technical_rate`")
        return self
