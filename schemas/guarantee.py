"""The `guarantee` scenario: the article 24 return guarantee."""

import math
from typing import Literal, Self

from pydantic import Field, model_validator

from schemas.fields import Share, Whole, Year
from schemas.legal_rate import LegalRate
from schemas.market import Market
from schemas.scenario import Scenario, Section, Simulation


class Career(Section):
    start: Year = Field(description="The first premium is paid on 1 January of this year.")
    years: Whole = Field(ge=1, le=70, description="Number of yearly premiums before retirement.")


class Allocation(Section):
    cash: Share = 0.0
    bonds: Share = 0.0
    equity: Share = 0.0

    @model_validator(mode="after")
    def _whole(self) -> Self:
        total = self.cash + self.bonds + self.equity
        if not math.isclose(total, 1, abs_tol=1e-9):
            raise ValueError(f"cash, bonds and equity sum to {total * 100:g}%; make them 100%")
        return self


class Plan(Section):
    vehicle: Literal["branch21", "fund"] = Field(description="Group insurance or pension fund.")
    method: Literal["horizontal", "vertical"] | None = Field(
        None, description="By default as in § 4: horizontal in Branch 21, vertical in a fund."
    )
    compounding: Literal["annual", "continuous"] = Field(
        "annual", description="How the legal rate and the insurer's rate compound."
    )
    five_year_rule: bool = Field(True, description="Indexation on leaving within five years.")
    allocation: Allocation | None = Field(None, description="A fund's weights, restored yearly.")
    bond_maturity: Whole | None = Field(None, ge=1, le=100, description="Of a fund's bonds, years.")

    @model_validator(mode="after")
    def _fund_is_described(self) -> Self:
        if self.vehicle == "fund":
            if self.allocation is None:
                raise ValueError("a fund needs `allocation: {cash: 5%, bonds: 70%, equity: 25%}`")
            if self.allocation.bonds and self.bond_maturity is None:
                raise ValueError("a fund that holds bonds needs `bond_maturity`, in years")
        return self


class GuaranteeScenario(Scenario):
    model: Literal["guarantee"]
    career: Career
    plan: Plan
    legal_rate: LegalRate = Field(default_factory=LegalRate)
    market: Market
    simulation: Simulation = Field(default_factory=Simulation)

    @model_validator(mode="after")
    def _equity_is_described(self) -> Self:
        allocation = self.plan.allocation if self.plan.vehicle == "fund" else None
        if allocation and allocation.equity and self.market.equity is None:
            raise ValueError("the fund holds equity; add `market.equity`")
        return self
