"""The `fund` section of a `recovery` scenario: the opening balance sheet, and how it moves."""

import math
from collections.abc import Mapping
from functools import cache
from typing import Annotated, ClassVar, Literal, Self

from pydantic import (
    BeforeValidator,
    Field,
    TypeAdapter,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    field_validator,
    model_validator,
)

from schemas.scenarios.base import Section
from schemas.scenarios.fields import Amount, Number, Rate, RateSchedule, Ratio, Share, Whole
from schemas.scenarios.inheritance import Rule, TotalOrParts
from schemas.scenarios.swiss_fund import ByAge, Provisions, SwissFund

_Capital = Annotated[Amount, Field(ge=0)]
_Age = Annotated[Whole, Field(ge=18, le=64)]


@cache
def _capital_reader() -> TypeAdapter[float]:
    return TypeAdapter(_Capital)


def _not_empty(value: object) -> object:
    if isinstance(value, dict) and not value:
        raise ValueError("write at least one entry")
    return value


class InterestStep(Section):
    """One line of a board's grid: the rate that it credits from a coverage ratio on."""

    coverage: Ratio = Field(description="The last closing coverage ratio from which it holds.")
    rate: Rate = Field(description="The interest that is then credited.")


class InterestPolicy(Section):
    """The interest that a board credits at each coverage ratio: a grid, or a participation."""

    grid: list[InterestStep] | None = Field(
        None,
        min_length=1,
        description="The rates by coverage ratio, such as [{coverage: 110%, rate: 2.5%}]. Under "
        "the lowest ratio, credited_rate holds.",
    )
    above: Ratio | None = Field(
        None, description="The coverage ratio above which the members share in the surplus."
    )
    participation: Share | None = Field(
        None, description="The share of the points of coverage over `above` that is credited too."
    )

    @model_validator(mode="after")
    def _is_one_policy(self) -> Self:
        shares = [self.above is not None, self.participation is not None]
        if any(shares) if self.grid else not all(shares):
            raise ValueError("state either `grid`, or both `above` and `participation`")
        if len({step.coverage for step in self.grid or []}) < len(self.grid or []):
            raise ValueError("two lines of `grid` have the same coverage; keep one")
        return self


class Entrants(Section):
    """The members who join a fund that is projected from its members."""

    ages: Annotated[dict[_Age, Share], BeforeValidator(_not_empty)] = Field(
        description="The share of the entrants' salaries at each LPP age of entry, such as "
        "{25: 60%, 40: 40%}."
    )
    savings: dict[_Age, Annotated[Number, Field(ge=0, le=20)]] | None = Field(
        None,
        description="The savings that they bring at those ages, in yearly salaries, such as "
        "{40: 1.5}. By default none.",
    )
    replacement: Share = Field(
        1.0,
        description="The share of the salaries of those who leave, die or retire that entrants "
        "take over. It is 0% in a closed fund.",
    )

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if not math.isclose(total := sum(self.ages.values()), 1, abs_tol=1e-9):
            raise ValueError(f"the shares of `ages` sum to {total * 100:g}%; make them 100%")
        if stray := set(self.savings or {}) - set(self.ages):
            raise ValueError(f"`savings` names age {min(stray)}, which `ages` lacks; add it there")
        return self


class Fund(SwissFund):
    """A Swiss fund: its balance sheet on the 31 December before the first year, and its rates."""

    inheritance: ClassVar[Mapping[str, Rule]] = {"provisions": TotalOrParts()}

    active_capital: Amount | None = Field(
        None, ge=0, description="The actives' savings or vested benefits, without `members`."
    )
    pensioner_capital: Amount | None = Field(
        None, ge=0, description="The value of the pensions in payment, without `pensioners`."
    )
    provisions: _Capital | Provisions | None = Field(
        None, description="The technical provisions: their sum, or each by name."
    )
    insured_salaries: Amount | None = Field(
        None,
        ge=0,
        description="The sum of insured salaries in the year before the first, without `members`.",
    )
    mandatory_share: Share | None = Field(
        None,
        description="The LPP savings as a share of the actives' capital, and the LPP credits as "
        "a share of the credits, without `members`.",
    )
    evolution: Literal["static", "dynamic"] = Field(
        description="Whether liabilities and salaries stay as they are (static), or roll on "
        "(dynamic)."
    )
    plan: Literal["defined_contribution", "defined_benefit"] = Field(
        "defined_contribution",
        description="The type of plan: whether it defines contributions or benefits.",
    )
    interest_policy: InterestPolicy | None = Field(
        None, description="The board's rule by which credited_rate follows the coverage ratio."
    )
    minimum_rate: RateSchedule | None = Field(
        None,
        description="The legal minimum rate to assume for the LPP savings. By default the law's, "
        "whose last known value holds.",
    )
    accrual_rate: Rate | None = Field(
        None,
        gt=0,
        description="The pension earned in a year of a defined-benefit plan, as a share of salary.",
    )
    pensions: Amount | None = Field(None, ge=0, description="The pensions paid in the first year.")
    voluntary_increases: Share = Field(
        0.0,
        description="The share of pensions that comes from voluntary increases of the last ten "
        "years.",
    )
    longevity_rate: Rate | None = Field(
        None,
        ge=0,
        description="The yearly cost of longer lives, as a share of the pensioners' capital.",
    )
    employer_share: Share = Field(
        0.5, description="The employer's share of a measure's further risk premium."
    )
    retirement_rate: RateSchedule | None = Field(
        None, description="The share of the actives' capital that retires each year."
    )
    retirement_rates: ByAge | None = Field(
        None,
        description="The share of `members` who retire at each LPP age, such as {60: 10%}. The "
        "rest retire at retirement_age, or at 70 if the scale goes as far as retirement_age.",
    )
    actuarial_conversion_rate: RateSchedule | None = Field(
        None,
        description="The conversion rate that causes no loss. By default the life table's, for "
        "as many men as women.",
    )
    exit_rate: RateSchedule | None = Field(
        None, description="The share of the actives' capital that leavers take out each year."
    )
    exit_rates: ByAge | None = Field(
        None,
        description="The share of `members` who leave at each LPP age, such as {18: 15%, 45: 6%}, "
        "in place of exit_rate.",
    )
    active_mortality: Share | None = Field(
        None,
        description="The deaths of `members` before retirement, as a share of the life table's. "
        "By default 100%.",
    )
    entry_rate: RateSchedule | None = Field(
        None,
        description="The capital that new members bring each year, as a share of the actives'.",
    )
    entrants: Entrants | None = Field(
        None, description="The ages and savings of those who join a fund with `members`."
    )
    membership_growth: RateSchedule | None = Field(
        None, description="The yearly growth of the number of actives."
    )
    inflation: RateSchedule | None = Field(
        None,
        description="The yearly rise of prices, used only for the transfers between generations.",
    )
    pensioner_duration: Number | None = Field(
        None,
        ge=0,
        le=40,
        description="The duration of the pensioners' capital in years, for a new technical rate. "
        "By default 10.",
    )
    active_duration: Number | None = Field(
        None,
        ge=0,
        le=60,
        description="The duration of the actives' capital in years, in a defined-benefit plan.",
    )

    @property
    def has_retirements(self) -> bool:
        """Whether `retirement_rate` makes members retire in any year."""
        return any((self.retirement_rate or {}).values())

    @field_validator("provisions", mode="wrap")
    @classmethod
    def _sum_or_names(
        cls, value: object, _: ValidatorFunctionWrapHandler, info: ValidationInfo
    ) -> float | Provisions:
        """The provisions in the one form in which they are written, so that errors speak of it."""
        if isinstance(value, dict | Provisions):
            return Provisions.model_validate(value, context=info.context)
        return _capital_reader().validate_python(value, context=info.context)

    @model_validator(mode="after")
    def _is_a_balance_sheet(self) -> Self:
        """Refuse amounts and rates that contradict each other."""
        if self.active_capital == self.pensioner_capital == 0:
            raise ValueError("active_capital and pensioner_capital are both 0; state them")
        if self.pensions is not None and self.pensioner_capital is not None:
            if self.pensions > self.pensioner_capital / 2:
                raise ValueError("pensions are over half of pensioner_capital; check their units")
            if self.pensions == 0 < self.pensioner_capital:
                raise ValueError(
                    "pensions are 0 beside a pensioner_capital; state a year's pensions"
                )
        if self.exit_rates and self.exit_rate:
            raise ValueError("state exit_rates or exit_rate, and not both")
        return self
