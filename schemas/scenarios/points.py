"""The `points` scenario: a French scheme in points."""

from typing import Literal, Self

from pydantic import Field, model_validator

from schemas.scenarios.base import Section
from schemas.scenarios.fields import (
    InputPath,
    Number,
    Rate,
    RateSchedule,
    Ratio,
    Share,
    Whole,
    Year,
)
from schemas.scenarios.mortality import Mortality, SurvivorPension
from schemas.scenarios.returns import InvestingScenario

# Each path's point values are kept for all years, to find each generation's return.
_MOST_PATH_YEARS = 20_000_000


class Scheme(Section):
    """A points scheme's point values, reserves and rules in the year weighed."""

    purchase_price: Number = Field(
        gt=0, description="The purchase price a: the contribution that buys one point."
    )
    service_value: Number = Field(
        gt=0, description="The service value v: the yearly pension that one point pays today."
    )
    reserves: Number = Field(ge=0, description="The reserves W on 1 January of the year weighed.")
    expenses: Share = Field(
        lt=1, description="The expenses, as a share of the contributions called."
    )
    interest: Rate = Field(ge=0, description="The discount rate i, net of the point's revaluation.")
    call_rate: Ratio = Field(
        1.0, description="The call rate: contributions called, over those that buy points."
    )
    retirement_age: Whole | None = Field(
        None, ge=50, le=80, description="The age at which all retire; needed with `members`."
    )


class Valuation(Section):
    """A year's points and liabilities, for a scheme whose members were valued elsewhere.

    All are in points: a liability is the present value of a pension of 1 for each point.
    """

    points_bought: Number = Field(
        ge=0, description="The points P that the actives buy in the year."
    )
    points_in_payment: Number = Field(
        ge=0, description="The points paid to pensioners and survivors in the year."
    )
    new_liabilities: Number = Field(
        ge=0, description="The present value of the points bought in the year (V actifs)."
    )
    past_liabilities: Number = Field(
        ge=0, description="The present value of all points held on 1 January (V passé)."
    )

    @model_validator(mode="after")
    def _can_be_weighed(self) -> Self:
        if (self.points_bought == 0) != (self.new_liabilities == 0):
            raise ValueError("only one of points_bought and new_liabilities is 0; check both")
        if not self.points_bought + self.past_liabilities:
            raise ValueError("points_bought and past_liabilities are both 0; state them")
        return self


class Projection(Section):
    """The years after the one weighed: the board's rule, and the members to come."""

    until: Year = Field(description="The last year of the projection.")
    rule: Literal["pay_as_you_go", "fixed_yield", "converging"] = Field(
        description="The rule by which the board sets each service value, from `year` on."
    )
    fixed_yield: RateSchedule | None = Field(
        None, description="The yield under the rule fixed_yield; by default the current yield."
    )
    max_cut: Share | None = Field(
        None, description="The largest yearly cut of the service value, under the rule converging."
    )
    entry_age: Whole = Field(ge=15, le=60, description="The age at which new members enter.")
    entrant_growth: RateSchedule = Field(description="The yearly growth of the number of entrants.")
    entrant_points: Number | None = Field(
        None,
        ge=0,
        description="The points that the entrants buy a year; by default as at entry_age today.",
    )
    career_growth: Rate = Field(
        0.0, description="The growth of the points that an active buys, per year of age."
    )
    exit_rate: Share = Field(
        0.0, description="The share of the actives who become deferred each year."
    )
    revaluation: Rate | None = Field(
        None,
        description="The point's yearly revaluation, which a market's returns are taken net of.",
    )

    @model_validator(mode="after")
    def _rule_is_whole(self) -> Self:
        if self.rule == "converging" and self.max_cut is None:
            raise ValueError("converging needs `max_cut`; 100% sets no limit")
        if any(rate <= 0 for rate in (self.fixed_yield or {}).values()):
            raise ValueError("fixed_yield must be above 0%")
        return self


class PointsScenario(InvestingScenario):
    """A scenario that weighs a French points scheme, and may project it."""

    model: Literal["points"]
    year: Year = Field(description="The year on whose 1 January the scheme is weighed.")
    scheme: Scheme = Field(description="The scheme's point values, reserves and rules.")
    valuation: Valuation | None = Field(
        None, description="The year's points and liabilities, stated in place of `members`."
    )
    members: InputPath | None = Field(None, description="The file of members and their points.")
    mortality: Mortality | None = Field(
        None, description="The life table; by default the built-in one."
    )
    survivor_pension: SurvivorPension | None = Field(
        None, description="The survivor's pension; without it, pensions end with the member."
    )
    projection: Projection | None = Field(
        None, description="The projection, which weighs and steers every later year too."
    )

    @model_validator(mode="after")
    def _has_a_subject(self) -> Self:
        if (self.valuation is None) == (self.members is None):
            raise ValueError("state either `valuation` or `members`, and set the other to null")
        if self.members and self.scheme.retirement_age is None:
            raise ValueError("members need `scheme.retirement_age`")
        if self.projection is None:
            return self
        if self.members is None or self.scheme.retirement_age is None:
            raise ValueError("a projection ages the membership; state `members`")
        if self.projection.entry_age >= self.scheme.retirement_age:
            raise ValueError("projection.entry_age is not under scheme.retirement_age; lower it")
        if (years := self.projection.until - self.year + 1) < 1:
            raise ValueError("projection.until is before `year`; raise it")
        if self.simulation and self.market and self.projection.revaluation is None:
            raise ValueError("a market's returns are nominal; add `projection.revaluation`")
        if self.simulation and self.simulation.paths * years > _MOST_PATH_YEARS:
            raise ValueError(f"simulation.paths: at most {_MOST_PATH_YEARS // years:,} for so long")
        return self
