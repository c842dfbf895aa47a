"""The `savings` scenario: yearly deposits that earn a fixed interest."""

from typing import Literal

from pydantic import Field

from schemas.scenarios.base import Scenario
from schemas.scenarios.fields import InputPath, Rate


class SavingsScenario(Scenario):
    """A savings account."""

    model: Literal["savings"]
    deposits: InputPath = Field(description="The file of deposits, with a row for each year.")
    interest: Rate = Field(description="The yearly interest on the balance.")
