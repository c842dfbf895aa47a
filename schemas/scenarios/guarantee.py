"""The `guarantee` scenario: the article 24 return guarantee."""

from typing import Annotated, Literal, Self, TypeVar

from pydantic import BaseModel, Field, model_validator

from schemas.scenarios.base import Scenario, Section, Simulation, Years, with_simulation
from schemas.scenarios.fields import Day, InputPath, Number, RateSchedule, Share, Whole, Year
from schemas.scenarios.legal_rate import LegalRate
from schemas.scenarios.market import Allocation, Market
from schemas.scenarios.mortality import Mortality

T = TypeVar("T")
_MEMBERS_ONLY = object()
# Marks a key that a career refuses, since only a plan with members can use it.
ForMembers = Annotated[T, _MEMBERS_ONLY]


class Career(Section):
    """One member's career, with a premium of 1 on each 1 January until retirement."""

    start: Year = Field(description="The year on whose 1 January the first premium is paid.")
    years: Whole = Field(
        ge=1, le=70, description="The number of yearly premiums before retirement."
    )


class FreeReserve(Section):
    """A fund's collective reserve, which is kept from good years and pays later deficits."""

    share: Share = Field(
        1.0,
        description="The share that the free reserve takes of each year's return above the legal "
        "rate.",
    )
    opening: Number = Field(
        0.0, ge=0, description="The free reserve on 1 January of the valuation year."
    )


class Turnover(Section):
    """The rate at which active members leave a plan, and how they leave."""

    rate: Share = Field(description="The share of active members who leave on each 1 January.")
    transfer_share: Share = Field(
        description="The share of leavers who transfer their reserves. The others become dormant."
    )


class Plan(Section):
    """The rules of a Belgian plan: its funding vehicle, contributions and guarantee method."""

    vehicle: Literal["branch21", "fund"] = Field(
        description="Who holds the reserves: a group insurer (branch21) or a pension fund."
    )
    method: Literal["horizontal", "vertical"] | None = Field(
        None,
        description="Whether a new legal rate applies to new premiums only (horizontal) or to the"
        " whole guarantee (vertical). By default horizontal in Branch 21, and "
        "vertical in a fund.",
    )
    compounding: Literal["annual", "continuous"] = Field(
        "annual", description="How the legal rate and the insurer's rate compound."
    )
    five_year_rule: bool = Field(
        True,
        description="Whether the employer's contributions are guaranteed at most their indexation"
        " for a member who leaves within five years.",
    )
    allocation: Allocation | None = Field(
        None,
        description="The shares of a fund's assets in cash, bonds and equity, restored yearly.",
    )
    bond_maturity: Whole | None = Field(
        None, ge=1, le=100, description="The maturity of the bonds that a fund buys, in years."
    )

    employer_rate: ForMembers[Share | None] = Field(
        None,
        description="The employer's gross contribution, as a share of the salary up to any "
        "ceiling.",
    )
    member_rate: ForMembers[Share] = Field(
        0.0,
        description="The member's gross contribution, as a share of the salary up to any ceiling.",
    )
    salary_ceiling: ForMembers[Number | None] = Field(
        None,
        gt=0,
        description="The yearly salary above which other contribution rates apply, in the "
        "valuation year.",
    )
    employer_rate_above: Share = Field(
        0.0,
        description="The employer's gross contribution, as a share of the salary above the "
        "ceiling.",
    )
    member_rate_above: Share = Field(
        0.0,
        description="The member's gross contribution, as a share of the salary above the ceiling.",
    )
    frequency: ForMembers[Literal["yearly", "monthly"]] = Field(
        "yearly", description="How often premiums are paid, each at the start of its period."
    )
    fees: ForMembers[Share] = Field(
        0.0, description="The fees, as a share of each gross contribution."
    )
    risk_premium: ForMembers[Share] = Field(
        0.0,
        description="The premium for death and disability cover, as a share of each gross "
        "contribution.",
    )
    credited_rate: ForMembers[RateSchedule | None] = Field(
        None, description="The return credited to the reserves in the years that are not simulated."
    )
    retirement_age: ForMembers[Whole | None] = Field(
        None,
        ge=55,
        le=80,
        description="The age at which members retire. By default the legal age for their year of "
        "birth.",
    )
    end_date: ForMembers[Day | None] = Field(
        None, description="The day on which the plan ends, and every member is settled."
    )
    free_reserve: ForMembers[FreeReserve | None] = Field(
        None,
        description="A fund's collective reserve, which is kept from good years and pays later "
        "deficits.",
    )

    @model_validator(mode="after")
    def _is_possible(self) -> Self:
        """Refuse rules that contradict each other."""
        if self.fees + self.risk_premium >= 1:
            raise ValueError("fees and risk_premium take the whole contribution; lower them")
        if (self.employer_rate_above or self.member_rate_above) and not self.salary_ceiling:
            raise ValueError("a rate above the ceiling needs `salary_ceiling`")
        if self.free_reserve and self.vehicle != "fund":
            raise ValueError("only a fund has a free_reserve; remove it")
        return self


def _member_keys(section: BaseModel) -> list[str]:
    """The keys of a section that only a plan with members uses, and that are not at default."""
    return [
        key
        for key, field in type(section).model_fields.items()
        if _MEMBERS_ONLY in field.metadata and getattr(section, key) != field.default
    ]


class GuaranteeScenario(Scenario):
    """A scenario of the Belgian return guarantee, on one career or on a plan's members."""

    model: Literal["guarantee"]
    career: Career | None = Field(
        None, description="One member's career with a premium of 1 a year, in place of `members`."
    )
    members: InputPath | None = Field(
        None, description="The file of a plan's members, in place of `career`."
    )
    contributions: ForMembers[InputPath | None] = Field(
        None, description="The file of the contributions that were really paid for the members."
    )
    opening_balances: ForMembers[InputPath | None] = Field(
        None, description="The file of the members' reserves and guarantees on a past date."
    )
    salary_growth: ForMembers[RateSchedule | None] = Field(
        None, description="The rise of salaries and of the salary ceiling on each 1 January."
    )
    inflation: ForMembers[RateSchedule | None] = Field(
        None, description="The yearly growth of the pivot index after its last known month."
    )
    valuation_year: ForMembers[Year | None] = Field(
        None, description="The year on whose 1 January the plan is valued."
    )
    years: ForMembers[Years | None] = Field(
        None,
        description="The years of the results. By default they run until all members have left.",
    )
    plan: Plan = Field(description="The plan's rules.")
    legal_rate: LegalRate = Field(
        default_factory=LegalRate, description="How the legal rate is set."
    )
    market: Market | None = Field(
        None,
        description="The model of interest rates and equity, which makes the run a simulation.",
    )
    simulation: Simulation | None = Field(
        None, description="The number of market paths, and their seed."
    )
    turnover: ForMembers[Turnover | None] = Field(
        None, description="The rate at which members leave before retirement, in a simulation."
    )
    mortality: ForMembers[Mortality | None] = Field(
        None, description="The members' life table, in a simulation. Without it nobody dies."
    )
    yearly_balances: ForMembers[bool | None] = Field(
        None,
        description="Whether to simulate each 1 January's balances as well as the payments. By "
        "default a large plan does not.",
    )

    @model_validator(mode="before")
    @classmethod
    def _simulated(cls, data: object) -> object:
        """Give a scenario with a market its default `simulation`."""
        return with_simulation(data)

    @model_validator(mode="after")
    def _has_a_subject(self) -> Self:
        """Require either a career or members, and the keys that go with that choice."""
        if (self.career is None) == (self.members is None):
            raise ValueError("state either `members` or `career`, and set the other to null")
        if self.members:
            if self.plan.employer_rate is None or self.salary_growth is None:
                raise ValueError("members need `plan.employer_rate` and `salary_growth`")
            if not self.market and (self.turnover or self.mortality):
                raise ValueError("turnover and mortality apply to a simulation; add `market`")
            return self
        stated = _member_keys(self) + [f"plan.{key}" for key in _member_keys(self.plan)]
        if stated:
            raise ValueError(f"{', '.join(stated)}: for members, not for a career; remove it")
        if not self.market:
            raise ValueError("a career is simulated; add `market`")
        return self

    @model_validator(mode="after")
    def _fund_is_described(self) -> Self:
        """Require an allocation of a simulated fund, and what its assets need."""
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
