"""The `account` and `simulation` sections of an `avs` scenario."""

from collections.abc import Mapping
from typing import Annotated, ClassVar, Self

from pydantic import BeforeValidator, Field, model_validator

from schemas.scenarios.base import Section, Simulation
from schemas.scenarios.fields import (
    Amount,
    Rate,
    RateSchedule,
    Ratio,
    Schedule,
    Share,
    Whole,
    Year,
    quantity,
)
from schemas.scenarios.inheritance import GivesWayTo, Rule, SetFor

_Francs = Annotated[Amount, Field(ge=0)]


class Spending(Section):
    """What the AVS spent in one year beside old-age pensions, in francs of that year."""

    year: Year = Field(ge=2000, description="The year of these amounts.")
    widows: _Francs = Field(description="The pensions of widows and widowers in Switzerland.")
    widows_abroad: _Francs = Field(description="The pensions of widows and widowers abroad.")
    widows_drift: Rate | None = Field(
        None,
        description="The yearly growth of widows' pensions beyond their drivers, for ten years.",
    )
    orphans: _Francs = Field(description="The pensions of orphans.")
    children: _Francs = Field(description="The pensions paid for old-age pensioners' dependants.")
    allowances: _Francs = Field(description="The helplessness allowances and the aids.")
    costs: _Francs = Field(description="The costs of administration, and the subsidies.")


class Stabiliser(Section):
    """A rule that raises the contribution rate or VAT when the fund ratio is too low."""

    first_year: Year = Field(description="The first year in which the rule can raise a rate.")
    below: Ratio = Field(description="The fund ratio under which the rates rise by one step.")
    contribution_rate: Rate | None = Field(
        None, gt=0, description="The points that each step adds to the contribution rate."
    )
    vat_rate: Rate | None = Field(
        None, gt=0, description="The points that each step adds to the AVS's VAT."
    )
    steps: Whole = Field(1, ge=1, le=20, description="The most steps that can be in force at once.")
    lifted_above: Ratio | None = Field(
        None, description="The fund ratio over which a step is taken back. Without it, steps stay."
    )

    @model_validator(mode="after")
    def _can_act(self) -> Self:
        """Refuse a rule that raises nothing, or that would raise and lift at once."""
        if not (self.contribution_rate or self.vat_rate):
            raise ValueError("the rule raises nothing; add contribution_rate or vat_rate")
        if self.lifted_above is not None and self.lifted_above < self.below:
            raise ValueError("lifted_above is less than below; write at least as much")
        return self


class Account(Section):
    """The `account` section: the opening fund, and the AVS's other revenue and expenditure.

    Amounts are in francs of `year`.
    """

    inheritance: ClassVar[Mapping[str, Rule]] = {
        "year": SetFor(["account.vat_base", "account.other_revenue"]),
        "fund": SetFor(["account.year"]),
        "receivables": SetFor(["account.year"]),
        "other_revenue": SetFor(["account.year"]),
        "vat_base_year": GivesWayTo(["account.vat_base"]),
        "fund_return": GivesWayTo(
            ["account.asset_return", "account.debt_interest", "account.ai_interest"]
        ),
        "other_expenditure": GivesWayTo(["account.spending"]),
    }

    year: Whole = Field(
        ge=2020,
        le=2200,
        description="The last year whose accounts are closed. The projected account follows it.",
    )
    published: bool | None = Field(
        None, description="Whether the results include the published accounts of closed years."
    )
    fund: Amount = Field(description="The AVS's capital on 31 December of `year`, in francs.")
    ai_debt: Schedule[_Francs] | None = Field(
        None, description="The part of the fund that the disability insurance owes on 31 December."
    )
    ai_interest: RateSchedule | None = Field(
        None, description="The rate of interest that the disability insurance pays on its debt."
    )
    receivables: _Francs | None = Field(
        None,
        description="The part of the fund that earns nothing in `year`. It follows contributions.",
    )
    asset_return: RateSchedule | None = Field(
        None, description="The nominal yearly return on the invested assets."
    )
    debt_interest: RateSchedule | None = Field(
        None,
        description="The rate paid once the invested assets are a debt. Else the assumed return.",
    )
    fund_return: RateSchedule | None = Field(
        None, description="The nominal yearly return on the whole fund, in place of its parts'."
    )
    spending: Spending | None = Field(
        None, description="One year's other expenditure, by part. Each follows its own driver."
    )
    other_expenditure: Rate | None = Field(
        None,
        ge=0,
        description="All other expenditure, as a share of old-age pensions without the 13th. "
        "It replaces `spending`.",
    )
    vat_base: Amount = Field(
        ge=0,
        description="The VAT base of `year`: its revenue over its rate. It follows earnings.",
    )
    vat_base_year: Year | None = Field(
        None, ge=2020, description="The year of `vat_base`, if it is not `year`."
    )
    vat_rate: RateSchedule = Field(description="The points of VAT that go to the AVS.")
    vat_rise: RateSchedule | None = Field(
        None, description="Further points of VAT for the AVS, which spare the reduced rate."
    )
    vat_rise_yield: Share | None = Field(
        None, description="The yield of a point of `vat_rise`, as a share of one of `vat_rate`."
    )
    vat_first_year: Share | None = Field(
        None, description="The share of a change of VAT that is felt in its first year. Else all."
    )
    other_revenue: Amount = Field(
        ge=0, description="The other revenue of `year`, such as the casino tax. It follows prices."
    )
    stabiliser: Stabiliser | None = Field(
        None, description="A rule that raises contributions or VAT when the fund ratio is low."
    )

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        """Refuse an account that lacks a figure, for which there is no default."""
        if self.asset_return is None and self.fund_return is None:
            raise ValueError("the fund has no return; add asset_return or fund_return")
        if self.spending is None and self.other_expenditure is None:
            raise ValueError("there is no other expenditure; add spending or other_expenditure")
        if self.ai_debt and not (self.ai_interest or self.fund_return):
            raise ValueError("ai_debt has no interest; add ai_interest")
        if self.vat_rise and self.vat_rise_yield is None:
            raise ValueError("vat_rise has no yield; add vat_rise_yield")
        return self


class AvsSimulation(Simulation):
    """The `simulation` section: paths of wages, prices and returns around the assumptions."""

    volatility: Annotated[float, BeforeValidator(quantity), Field(ge=0, le=3)] = Field(
        1.0, description="A factor on all fitted volatilities. With 0, every path is the same."
    )
    return_volatility: Annotated[Rate, Field(ge=0, le=0.3)] | None = Field(
        None, description="The standard deviation of the yearly return, in place of the fitted one."
    )
    populations: dict[str, Share] | None = Field(
        None, description="The probability of each population scenario, by its label or letter."
    )

    @model_validator(mode="after")
    def _weights_add_up(self) -> Self:
        """Refuse probabilities of the population scenarios that do not sum to 1."""
        if (
            self.populations is not None
            and abs((total := sum(self.populations.values())) - 1) > 1e-3
        ):
            raise ValueError(f"populations sum to {total:.1%}; make them sum to 100%")
        return self
