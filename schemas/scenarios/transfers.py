"""The `transfers` scenario: what moves between a fund's actives and its pensioners."""

from typing import Literal, Self

from pydantic import Field, model_validator

from schemas.scenarios.base import Scenario
from schemas.scenarios.fields import InputPath, RateSchedule
from schemas.scenarios.mortality import Mortality, SpousePension


class TransfersScenario(Scenario):
    """A study of the transfers between actives and pensioners in a Swiss fund's past accounts."""

    model: Literal["transfers"]
    accounts: InputPath = Field(
        description="The file of the fund's accounts, with a row for each year."
    )
    members: InputPath | None = Field(
        None, description="The file of each year's active members, with their age and salary."
    )
    scales: InputPath | None = Field(
        None,
        description="The file of the plan's credit and contribution rates by age, for `members`.",
    )
    retirees: InputPath | None = Field(
        None, description="The file of the pensions that start in each year."
    )
    technical_rate: RateSchedule | None = Field(
        None,
        description="The interest rate at which pensions are valued, for `retirees` and for the "
        "OAK BV's estimate of redistribution.",
    )
    mortality: Mortality | None = Field(
        None,
        description="The life table on which `retirees` are valued. By default the built-in one.",
    )
    survivor_pension: SpousePension | None = Field(
        None,
        description="The pension of a surviving spouse. If none is stated, pensions end with the "
        "member.",
    )

    @model_validator(mode="after")
    def _details_are_whole(self) -> Self:
        """Refuse `members` or `scales` alone, and `retirees` without a technical rate."""
        if (self.members is None) != (self.scales is None):
            raise ValueError("state both `members` and `scales`, or neither")
        if self.retirees and self.technical_rate is None:
            raise ValueError("retirees need `technical_rate`")
        return self
