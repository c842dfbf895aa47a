"""The `points` scenario: a French scheme in points."""

from collections.abc import Mapping
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from schemas.scenarios.base import Section
from schemas.scenarios.fields import (
    Amount,
    InputPath,
    Number,
    Rate,
    RateSchedule,
    Ratio,
    Schedule,
    Share,
    Whole,
    Year,
)
from schemas.scenarios.inheritance import Rule, SetFor
from schemas.scenarios.mortality import Mortality, SurvivorPension
from schemas.scenarios.points_steering import Economy, Floor, Indexation, Past, Retirement
from schemas.scenarios.returns import InvestingScenario

# Each path's point values are kept for all years, to find each generation's return.
_MOST_PATH_YEARS = 20_000_000
# With an economy, prices, wages and points are kept too, and for a lifetime after the last year.
_LIFETIME = 131


class Scheme(Section):
    """A points scheme's point values, reserves and rules in the year weighed."""

    purchase_price: Schedule[Annotated[Number, Field(gt=0)]] = Field(
        description="The purchase price a: the contribution that buys one point, from each year on."
    )
    service_value: Number = Field(
        gt=0, description="The service value v: the yearly pension that one point pays today."
    )
    reserves: Amount = Field(ge=0, description="The reserves W on 1 January of the year weighed.")
    expenses: Share = Field(
        lt=1, description="The expenses, as a share of the contributions called."
    )
    interest: Rate = Field(description="The discount rate i, net of the point's revaluation.")
    call_rate: Schedule[Ratio] = Field(
        1.0,
        validate_default=True,
        description="The call rate: contributions called, over those that buy points.",
    )
    retirement_age: Schedule[Annotated[Whole, Field(ge=50, le=80)]] | None = Field(
        None, description="The retirement age, from each year of birth on; needed with `members`."
    )
    retirement_spread: list[Retirement] | None = Field(
        None, description="The shares of members who retire before, at and after that age."
    )
    free_points: Schedule[Share] | None = Field(
        None, description="The points granted without a contribution, as a share of those bought."
    )
    floor: Floor | None = Field(None, description="The least reserves that the scheme must hold.")

    @model_validator(mode="after")
    def _spread_is_whole(self) -> Self:
        if (spread := self.retirement_spread) is None:
            return self
        if abs((shares := sum(each.share for each in spread)) - 1) > 1e-9:
            raise ValueError(f"retirement_spread: its shares add up to {shares:.1%}; make it 100%")
        if len({each.years for each in spread}) < len(spread):
            raise ValueError("retirement_spread: two entries have the same `years`; keep one")
        return self


class Valuation(Section):
    """A year's points and liabilities, for a scheme whose members were valued elsewhere.

    All are in points: a liability is the present value of a pension of 1 for each point.
    """

    points_bought: Amount = Field(
        ge=0, description="The points P that the actives buy in the year."
    )
    points_in_payment: Amount = Field(
        ge=0, description="The points paid to pensioners and survivors in the year."
    )
    new_liabilities: Amount = Field(
        ge=0, description="The present value of the points bought in the year (V actifs)."
    )
    past_liabilities: Amount = Field(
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

    inheritance: ClassVar[Mapping[str, Rule]] = {
        # New values alone are a reform. With another year or other members, they may be a scheme's.
        "past": SetFor(
            ["year", "members"],
            along_with=[
                f"scheme.{key}"
                for key in ("purchase_price", "service_value", "call_rate", "retirement_age")
            ],
        ),
    }

    until: Year = Field(description="The last year of the projection.")
    rule: Literal[
        "pay_as_you_go", "pay_out_interest", "fixed_yield", "converging", "indexed", "reserve_floor"
    ] = Field(description="The rule by which the board sets each service value, from `year` on.")
    fixed_yield: RateSchedule | None = Field(
        None, description="The yield under the rule fixed_yield; by default the current yield."
    )
    max_cut: Share | None = Field(
        None,
        description="The service value's largest yearly cut, under converging or reserve_floor.",
    )
    indexation: Indexation | None = Field(
        None, description="How the service value follows prices, and the purchase price wages."
    )
    past: Past | None = Field(
        None, description="The terms that held before `year`, on which generations' returns rest."
    )
    entry_age: Whole = Field(ge=15, le=60, description="The age at which new members enter.")
    entrant_growth: RateSchedule = Field(description="The yearly growth of the number of entrants.")
    entrant_points: Amount | None = Field(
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
    history: InputPath | None = Field(
        None, description="The file of the scheme's purchase prices and service values by year."
    )
    economy: Economy | None = Field(
        None, description="The growth of prices and wages. With it, money and returns are nominal."
    )
    prices: Year | None = Field(
        None,
        description="The year at whose prices amounts are given. With `economy` and without this "
        "key, prices are current.",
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
        offsets = [each.years for each in self.scheme.retirement_spread or []]
        earliest = min(self.scheme.retirement_age.values()) + min(offsets, default=0)
        if self.projection.past and self.projection.past.retirement_age:
            earliest = min(earliest, *self.projection.past.retirement_age.values())
        if self.projection.entry_age >= earliest:
            raise ValueError("projection.entry_age is not under scheme.retirement_age; lower it")
        if (years := self.projection.until - self.year + 1) < 1:
            raise ValueError("projection.until is before `year`; raise it")
        is_nominal = self.economy or self.projection.revaluation is not None
        if self.simulation and self.market and not is_nominal:
            raise ValueError(
                "a market's returns are nominal; add `projection.revaluation`, or `economy`"
            )
        most = _MOST_PATH_YEARS // (2 * (years + _LIFETIME) if self.economy else years)
        if self.simulation and self.simulation.paths > most:
            raise ValueError(f"simulation.paths: at most {most:,} for so long")
        return self

    @model_validator(mode="after")
    def _can_be_steered(self) -> Self:
        if (projection := self.projection) is None:
            return self
        horizon, terms = self.scheme.floor and self.scheme.floor.horizon, projection.indexation
        if projection.rule == "reserve_floor" and not horizon:
            raise ValueError("reserve_floor needs `scheme.floor: {months: 6, horizon: 15}`")
        if horizon and projection.until < (last := self.year + horizon - 1):
            raise ValueError(f"projection.until ends within scheme.floor.horizon; make it {last}")
        no_cut = terms and (terms.service_value.no_cut or terms.purchase_price.no_cut)
        if no_cut and not self.economy:
            raise ValueError("no_cut is a floor in current money; add `economy`")
        return self
