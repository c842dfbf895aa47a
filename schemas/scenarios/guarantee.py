"""The `guarantee` scenario: the article 24 return guarantee."""

from typing import Literal, Self

from pydantic import Field, model_validator

from schemas.scenarios.base import Scenario, Section, Simulation, Years, with_simulation
from schemas.scenarios.fields import Day, InputPath, Number, RateSchedule, Share, Whole, Year
from schemas.scenarios.legal_rate import LegalRate
from schemas.scenarios.market import Allocation, Market
from schemas.scenarios.mortality import Mortality


class Career(Section):
    start: Year = Field(description="The first premium is paid on 1 January of this year.")
    years: Whole = Field(ge=1, le=70, description="Number of yearly premiums before retirement.")


class FreeReserve(Section):
    share: Share = Field(1.0, description="Of each year's return above the legal rate.")
    opening: Number = Field(0.0, ge=0, description="On 1 January of the valuation year.")


class Turnover(Section):
    rate: Share = Field(description="Of the active members, who leave on each 1 January.")
    transfer_share: Share = Field(description="Of the leavers; the others become dormant.")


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

    employer_rate: Share | None = Field(None, description="Gross contribution, of the salary.")
    member_rate: Share = Field(0.0, description="Gross contribution, of the salary.")
    salary_ceiling: Number | None = Field(None, gt=0, description="In the valuation year.")
    employer_rate_above: Share = Field(0.0, description="Of the salary above the ceiling.")
    member_rate_above: Share = Field(0.0, description="Of the salary above the ceiling.")
    frequency: Literal["yearly", "monthly"] = Field("yearly", description="Premiums, in advance.")
    fees: Share = Field(0.0, description="Of each gross contribution.")
    risk_premium: Share = Field(0.0, description="Of each gross contribution: death, disability.")
    credited_rate: RateSchedule | None = Field(None, description="Where it is not simulated.")
    retirement_age: Whole | None = Field(None, ge=55, le=80, description="Else the legal one.")
    end_date: Day | None = Field(None, description="The plan ends, and all is settled.")
    free_reserve: FreeReserve | None = Field(None, description="Kept from good years, in a fund.")

    @model_validator(mode="after")
    def _is_possible(self) -> Self:
        if self.fees + self.risk_premium >= 1:
            raise ValueError("fees and risk_premium take the whole contribution; lower them")
        if (self.employer_rate_above or self.member_rate_above) and not self.salary_ceiling:
            raise ValueError("a rate above the ceiling needs `salary_ceiling`")
        if self.free_reserve and self.vehicle != "fund":
            raise ValueError("only a fund has a free_reserve; remove it")
        return self


_OF_MEMBERS = (
    *("contributions", "opening_balances", "salary_growth", "inflation", "valuation_year", "years"),
    *("turnover", "mortality", "yearly_balances"),
)
_OF_MEMBERS_PLAN = (
    *("employer_rate", "member_rate", "salary_ceiling", "frequency", "fees", "risk_premium"),
    *("credited_rate", "retirement_age", "end_date", "free_reserve"),
)


class GuaranteeScenario(Scenario):
    model: Literal["guarantee"]
    career: Career | None = Field(None, description="One career of unit premiums.")
    members: InputPath | None = Field(None, description="Or a plan's members.")
    contributions: InputPath | None = Field(None, description="What was really paid for them.")
    opening_balances: InputPath | None = Field(None, description="Their accounts on some date.")
    salary_growth: RateSchedule | None = Field(None, description="On each 1 January.")
    inflation: RateSchedule | None = Field(None, description="Of the pivot index, once not known.")
    valuation_year: Year | None = Field(None, description="Its 1 January is today.")
    years: Years | None = Field(None, description="Of the results; else until all have left.")
    plan: Plan = Field(description="The plan's rules.")
    legal_rate: LegalRate = Field(
        default_factory=LegalRate, description="How the legal rate is set."
    )
    market: Market | None = Field(None, description="Makes the run a simulation.")
    simulation: Simulation | None = Field(None, description="The paths of the market.")
    turnover: Turnover | None = Field(None, description="Members who leave, in a simulation.")
    mortality: Mortality | None = Field(None, description="A life table; else nobody dies.")
    yearly_balances: bool | None = Field(None, description="Simulate each 1 January's deficit too.")

    @model_validator(mode="before")
    @classmethod
    def _simulated(cls, data: object) -> object:
        return with_simulation(data)

    @model_validator(mode="after")
    def _has_a_subject(self) -> Self:
        if (self.career is None) == (self.members is None):
            raise ValueError("state either `members` or `career`, and set the other to null")
        if self.members:
            if self.plan.employer_rate is None or self.salary_growth is None:
                raise ValueError("members need `plan.employer_rate` and `salary_growth`")
            if not self.market and (self.turnover or self.mortality):
                raise ValueError("turnover and mortality apply to a simulation; add `market`")
            return self
        defaults = {key: field.default for key, field in Plan.model_fields.items()}
        stated = [key for key in _OF_MEMBERS if getattr(self, key) is not None]
        stated += [f"plan.{k}" for k in _OF_MEMBERS_PLAN if getattr(self.plan, k) != defaults[k]]
        if stated:
            raise ValueError(f"{', '.join(stated)}: for members, not for a career; remove it")
        if not self.market:
            raise ValueError("a career is simulated; add `market`")
        return self

    @model_validator(mode="after")
    def _fund_is_described(self) -> Self:
        if not self.market or self.plan.vehicle != "fund":
            return self
        if (allocation := self.plan.allocation) is None:
            raise ValueError(
                "a fund needs `allocation: {cash: 5%, bonds: 70%, equity: 25%}` in plan"
            )
        if allocation.bonds and self.plan.bond_maturity is None:
            raise ValueError("a fund that holds bonds needs `bond_maturity` in plan, in years")
        if allocation.equity and self.market.equity is None:
            raise ValueError("the fund holds equity; add `market.equity`")
        return self
