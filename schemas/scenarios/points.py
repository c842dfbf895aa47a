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
    purchase_price: Number = Field(gt=0, description="a: the contribution that buys a point.")
    service_value: Number = Field(gt=0, description="v: the yearly pension that a point pays now.")
    reserves: Number = Field(ge=0, description="W, on 1 January of the year weighed.")
    expenses: Share = Field(lt=1, description="Of the contributions called.")
    interest: Rate = Field(ge=0, description="i, net of the point's revaluation.")
    call_rate: Ratio = Field(1.0, description="Contributions called, over those that buy points.")
    retirement_age: Whole | None = Field(None, ge=50, le=80, description="Needed with `members`.")


class Valuation(Section):
    """In points. The liabilities are the present values of a pension of 1 for each point."""

    points_bought: Number = Field(ge=0, description="P, in the year.")
    points_in_payment: Number = Field(ge=0, description="Paid in the year.")
    new_liabilities: Number = Field(ge=0, description="V actifs: of the points bought.")
    past_liabilities: Number = Field(ge=0, description="V passé: of all points held on 1 January.")

    @model_validator(mode="after")
    def _can_be_weighed(self) -> Self:
        if (self.points_bought == 0) != (self.new_liabilities == 0):
            raise ValueError("only one of points_bought and new_liabilities is 0; check both")
        if not self.points_bought + self.past_liabilities:
            raise ValueError("points_bought and past_liabilities are both 0; state them")
        return self


class Projection(Section):
    until: Year = Field(description="Its last year.")
    rule: Literal["pay_as_you_go", "fixed_yield", "converging"] = Field(
        description="How the board sets the service value, from the year weighed on."
    )
    fixed_yield: RateSchedule | None = Field(None, description="By default the current yield.")
    max_cut: Share | None = Field(None, description="Of the service value in a year, converging.")
    entry_age: Whole = Field(ge=15, le=60, description="Of the entrants.")
    entrant_growth: RateSchedule = Field(description="Of their number, from year to year.")
    entrant_points: Number | None = Field(
        None, ge=0, description="Bought yearly by a year's entrants; else as at entry_age today."
    )
    career_growth: Rate = Field(0.0, description="Of the points that an active buys, with age.")
    exit_rate: Share = Field(0.0, description="Of the actives, who become deferred each year.")
    revaluation: Rate | None = Field(None, description="Of the point, to net a market's returns.")

    @model_validator(mode="after")
    def _rule_is_whole(self) -> Self:
        if self.rule == "converging" and self.max_cut is None:
            raise ValueError("converging needs `max_cut`; 100% sets no limit")
        if any(rate <= 0 for rate in (self.fixed_yield or {}).values()):
            raise ValueError("fixed_yield must be above 0%")
        return self


class PointsScenario(InvestingScenario):
    model: Literal["points"]
    year: Year = Field(description="The year weighed, on its 1 January.")
    scheme: Scheme = Field(description="Its point, reserves and rules.")
    valuation: Valuation | None = Field(
        None, description="Ready valuations, in place of `members`."
    )
    members: InputPath | None = Field(None, description="The members to value.")
    mortality: Mortality | None = Field(None, description="By default the built-in life table.")
    survivor_pension: SurvivorPension | None = Field(
        None, description="If none is stated, pensions end with the member."
    )
    projection: Projection | None = Field(None, description="Weigh every later year too.")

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
