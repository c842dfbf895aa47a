"""The `valuation` scenario: a Swiss fund's actuarial balance sheet, from its people."""

from typing import Literal, Self

from pydantic import Field, model_validator

from schemas.scenarios.base import Scenario, Section
from schemas.scenarios.fields import Amount, InputPath, Rate, RateSchedule, Share, Year
from schemas.scenarios.mortality import Mortality, SpousePension
from schemas.scenarios.swiss_fund import FluctuationReserve, Provisions, SwissFund


class ValuedFund(SwissFund):
    """A Swiss fund on its closing date: its assets, its provisions and the rules of its plan."""

    provisions: Provisions = Field(
        default_factory=Provisions,
        description="The technical provisions by name, each as a rule or as an amount.",
    )
    institution: Literal["employer", "association", "collective"] | None = Field(
        None,
        description="Whose fund it is. Art. 46 OPP 2 binds only a `collective` or common one, and "
        "not that of an `association`, or of one `employer` or closely linked ones.",
    )
    surplus: Amount | None = Field(
        None,
        description="The year's surplus before benefit improvements and before adding to the "
        "fluctuation reserve, for art. 46 OPP 2.",
    )


class TargetReserve(FluctuationReserve):
    """The target of the value fluctuation reserve: stated, or sized by a confidence and horizon."""

    target: Share | None = Field(
        None,
        description="The target that the board has set, as a share of the liabilities, in place "
        "of the one that `volatility` gives.",
    )


class Limits(Section):
    """The year's limits on interest rates, in place of those that ship with pensionflow."""

    yields: InputPath | None = Field(
        None,
        description="The file of the Confederation's 10-year yields by month, which give the "
        "FRP 4 limit.",
    )
    technical_rate: Rate | None = Field(
        None, description="The FRP 4 limit for a generational table, as it is published."
    )
    interest: Rate | None = Field(
        None,
        description="The OAK BV's limit above which interest is a benefit improvement "
        "(art. 46 OPP 2).",
    )

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if self.yields and self.technical_rate is not None:
            raise ValueError("state `yields` or `technical_rate`, and not both")
        return self


class ValuationScenario(Scenario):
    """The actuarial balance sheet of a Swiss fund on 31 December, with its key figures."""

    model: Literal["valuation"]
    year: Year = Field(description="The year on whose 31 December the fund is valued.")
    members: InputPath | None = Field(
        None, description="The file of the active members, with their salaries and savings."
    )
    pensioners: InputPath | None = Field(None, description="The file of the pensions in payment.")
    fund: ValuedFund = Field(description="The fund's assets, provisions and rules.")
    mortality: Mortality | None = Field(
        None,
        description="The life table on which pensions are valued. By default the built-in one.",
    )
    survivor_pension: SpousePension | None = Field(
        None,
        description="The pension of a surviving spouse. If none is stated, pensions end with the "
        "member.",
    )
    expected_return: RateSchedule | None = Field(
        None, description="The expected yearly return on the assets, net of its costs."
    )
    volatility: Share | None = Field(
        None, description="The standard deviation of the yearly return, which sizes the reserve."
    )
    fluctuation_reserve: TargetReserve = Field(
        default_factory=TargetReserve, description="The target of the value fluctuation reserve."
    )
    limits: Limits = Field(
        default_factory=Limits, description="The limits on the technical and the credited rate."
    )

    @model_validator(mode="after")
    def _has_people(self) -> Self:
        if not self.members and not self.pensioners:
            raise ValueError("state `members`, `pensioners` or both")
        return self
