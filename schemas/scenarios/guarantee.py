"""The `guarantee` scenario: the article 24 return guarantee."""

from typing import Literal, Self

from pydantic import Field, model_validator

from schemas.scenarios.base import Scenario, Section, Simulation, Years, with_simulation
from schemas.scenarios.fields import InputPath, RateSchedule, Share, Whole
from schemas.scenarios.following import FollowingYear
from schemas.scenarios.guarantee_plan import ForMembers, Plan, YieldTariff, member_keys
from schemas.scenarios.ias19 import Ias19
from schemas.scenarios.legal_rate import LegalRate
from schemas.scenarios.market import Market
from schemas.scenarios.mortality import Mortality


class Career(Section):
    """One member's career, with a premium of 1 on each 1 January until retirement."""

    start: FollowingYear = Field(
        description="The year on whose 1 January the first premium is paid."
    )
    years: Whole = Field(
        ge=1, le=70, description="The number of yearly premiums before retirement."
    )


class Turnover(Section):
    """The rate at which active members leave a plan, and how they leave."""

    rate: Share = Field(description="The share of active members who leave on each 1 January.")
    transfer_share: Share = Field(
        description="The share of leavers who transfer their reserves. The others become dormant."
    )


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
        None,
        description="The file of the members' reserves and guarantees on a past date, or an "
        "insurer's extract.",
    )
    salary_growth: ForMembers[RateSchedule | None] = Field(
        None, description="The rise of salaries on each 1 January."
    )
    inflation: ForMembers[RateSchedule | None] = Field(
        None, description="The yearly growth of the pivot index after its last known month."
    )
    valuation_year: ForMembers[FollowingYear | None] = Field(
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
    ias19: ForMembers[Ias19 | None] = Field(
        None, description="The assumptions of an IAS 19 valuation, which adds its figures."
    )
    market: Market | None = Field(
        None,
        description="The model of interest rates and equity, which makes the run a simulation.",
    )
    simulation: Simulation | None = Field(
        None, description="The number of market paths, and their seed."
    )
    turnover: ForMembers[Turnover | None] = Field(
        None, description="The rate at which members leave, in a simulation or under IAS 19."
    )
    mortality: ForMembers[Mortality | None] = Field(
        None,
        description="The members' life table, in a simulation or under IAS 19. Without it "
        "nobody dies.",
    )
    yearly_balances: ForMembers[bool | None] = Field(
        None, description="A key without effect: every simulation has its yearly balances."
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
            if not (self.market or self.ias19) and (self.turnover or self.mortality):
                raise ValueError(
                    "turnover and mortality apply to a simulation; add `market` or `ias19`"
                )
            if not self.market and isinstance(self.plan.tariff, YieldTariff):
                raise ValueError("a plan.tariff that follows the yield needs `market`; state rates")
            if self.ias19 and isinstance(self.plan.tariff, YieldTariff):
                raise ValueError("ias19 values one assumed future; state plan.tariff as rates")
            return self
        stated = member_keys(self) + [f"plan.{key}" for key in member_keys(self.plan)]
        if stated:
            raise ValueError(f"{', '.join(stated)}: for members, not for a career; remove it")
        if not self.market:
            raise ValueError("a career is simulated; add `market`")
        return self

    @model_validator(mode="after")
    def _fund_is_described(self) -> Self:
        """Require an allocation of a simulated fund, and what its assets need."""
        if not self.market or self.plan.vehicle == "branch21":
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
