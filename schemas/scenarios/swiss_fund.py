"""The sections that describe a Swiss fund, in its valuation and in its projection alike."""

import re
from typing import Annotated, Self

from pydantic import BeforeValidator, Field, model_validator

from schemas.scenarios.base import Section
from schemas.scenarios.fields import Amount, Rate, RateSchedule, Share, Whole, Year
from schemas.scenarios.written_forms import Json, short_form, written_as

_AGE = r"^[1-7]\d$"


def _by_age_form(kept: Json) -> Json:
    return {**kept, "$comment": "scale", "propertyNames": {"pattern": _AGE}}


@written_as(_by_age_form)
def _by_age(value: object) -> object:
    """A scale's entries in order of age."""
    if not isinstance(value, dict) or not value or not all(re.match(_AGE, str(a)) for a in value):
        raise ValueError("write each rate after the age from which it holds, as {25: 7%, 35: 10%}")
    return {int(age): value[age] for age in sorted(value, key=int)}


# Rates by the first LPP age at which each holds.
ByAge = Annotated[dict[int, Share], BeforeValidator(_by_age)]


def at_each_age(scale: dict[int, float], ages: int = 131) -> list[float]:
    """The rate of a scale at each age from 0. It is 0 before the scale's first age."""
    entries = sorted(scale.items(), reverse=True)
    return [next((rate for first, rate in entries if first <= age), 0.0) for age in range(ages)]


class EmployerReserve(Section):
    """The contributions that the employer has paid in advance, which are part of the assets."""

    without_waiver: Amount = Field(
        0.0, ge=0, description="The employer's ordinary contribution reserve."
    )
    with_waiver: Amount = Field(
        0.0, ge=0, description="The reserve whose use the employer has waived (art. 65e LPP)."
    )


class FluctuationReserve(Section):
    """The confidence and horizon that size the reserve against swings in the assets' value."""

    confidence: Share = Field(
        0.975,
        ge=0.5,
        le=0.999,
        description="The probability with which the reserve keeps the fund covered.",
    )
    years: Whole = Field(
        1,
        ge=1,
        le=10,
        description="The number of years for which the reserve must keep the fund covered.",
    )


class Provision(Section):
    """A technical provision: a rule that computes it, or an amount alone."""

    amount: Amount | None = Field(
        None, ge=0, description="The provision as it is booked, in place of its rule."
    )

    @model_validator(mode="before")
    @classmethod
    @short_form
    def _shorthand(cls, data: object) -> object:
        return data if isinstance(data, dict | Provision) else {"amount": data}


class LongevityProvision(Provision):
    """The provision for the rise in life expectancy since a period table's year."""

    rate: Rate | None = Field(
        None,
        ge=0,
        le=0.02,
        description="The yearly addition, as a share of the pensioners' capital.",
    )
    since: Year | None = Field(None, description="The year of the life table.")

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if self.amount is None and None in (self.rate, self.since):
            raise ValueError("write an amount, or a rule such as {rate: 0.5%, since: 2020}")
        return self


class RetirementLossProvision(Provision):
    """The provision for new pensions that will be worth more than the savings that buy them."""

    from_age: Whole | None = Field(
        None, ge=18, le=70, description="The LPP age from which a member's loss is provided for."
    )

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if self.amount is None and self.from_age is None:
            raise ValueError("write an amount, or a rule such as {from_age: 58}")
        return self


class RateCutProvision(Provision):
    """The provision for a planned cut of the technical rate."""

    technical_rate: Rate | None = Field(None, description="The technical rate after the cut.")
    year: Year | None = Field(None, description="The year on whose 1 January the rate is cut.")
    since: Year | None = Field(
        None,
        description="The first closing at which a part is set aside. By default all of it is held.",
    )

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if self.amount is None and None in (self.technical_rate, self.year):
            raise ValueError("write an amount, or a rule as {technical_rate: 1.5%, year: 2029}")
        if self.since and self.year and self.since >= self.year:
            raise ValueError("`since` is not before `year`; the provision is built before the cut")
        return self


class FewPensionersProvision(Provision):
    """The provision for chance in the deaths of a small number of pensioners."""

    factor: Share | None = Field(
        None,
        description="The share of the pensioners' capital that is divided by the square root of "
        "their number, often 0.5.",
    )

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if self.amount is None and self.factor is None:
            raise ValueError("write an amount, or a rule such as {factor: 0.5}")
        return self


class Provisions(Section):
    """A fund's technical provisions by name (art. 48e OPP 2)."""

    longevity: LongevityProvision | None = Field(
        None, description="The provision for longer lives, with a period table."
    )
    retirement_losses: RetirementLossProvision | None = Field(
        None, description="The provision for conversion rates above the actuarial one."
    )
    rate_cut: RateCutProvision | None = Field(
        None, description="The provision for a planned cut of the technical rate."
    )
    few_pensioners: FewPensionersProvision | None = Field(
        None, description="The provision for chance in a small number of pensioners."
    )
    risk: Amount | None = Field(
        None, ge=0, description="The amount held for swings in death and disability claims."
    )
    pending_claims: Amount | None = Field(
        None, ge=0, description="The amount held for claims that are not yet settled."
    )
    pension_increases: Amount | None = Field(
        None, ge=0, description="The amount held for increases of the pensions."
    )
    other: dict[str, Annotated[Amount, Field(ge=0)]] | None = Field(
        None, description="Further amounts, each under a name of the fund's own."
    )

    @model_validator(mode="before")
    @classmethod
    def _own_names(cls, data: object) -> object:
        """The data with each amount under a name that is not ours moved to `other`."""
        if not isinstance(data, dict) or not isinstance(other := data.get("other") or {}, dict):
            return data
        own = {
            name: value
            for name, value in data.items()
            if name not in cls.model_fields and not isinstance(value, dict)
        }
        other = {name: value for name, value in (other | own).items() if value is not None}
        return {k: v for k, v in data.items() if k not in own} | {"other": other or None}

    @model_validator(mode="after")
    def _names_differ(self) -> Self:
        if taken := set(self.other or {}) & {"all", *type(self).model_fields}:
            raise ValueError(f"{min(taken)!r} cannot name one of the other provisions; rename it")
        return self

    def stated(self) -> dict[str, float]:
        """The provisions that are stated as amounts, by name."""
        amounts = {
            "longevity": self.longevity and self.longevity.amount,
            "retirement_losses": self.retirement_losses and self.retirement_losses.amount,
            "rate_cut": self.rate_cut and self.rate_cut.amount,
            "few_pensioners": self.few_pensioners and self.few_pensioners.amount,
            "risk": self.risk,
            "pending_claims": self.pending_claims,
            "pension_increases": self.pension_increases,
            **(self.other or {}),
        }
        return {name: amount for name, amount in amounts.items() if isinstance(amount, float)}


class SwissFund(Section):
    """A Swiss fund's assets, its technical rate and the rules of its plan."""

    assets: Amount = Field(
        gt=0, description="The assets at market value, less debts, and including employer_reserve."
    )
    employer_reserve: EmployerReserve = Field(
        default_factory=EmployerReserve, description="The employer's contribution reserves."
    )
    technical_rate: Rate = Field(
        description="The interest rate at which the pensioners' capital is valued."
    )
    credited_rate: RateSchedule | None = Field(
        None,
        description="The interest on savings with no measure in force. By default the technical "
        "rate.",
    )
    indexation: RateSchedule | None = Field(
        None, description="The yearly increase of pensions in payment."
    )
    cost_rate: Rate | None = Field(
        None, ge=0, description="The yearly cost of administration, as a share of the liabilities."
    )
    savings_credit_rate: Share | None = Field(
        None, description="The savings credited to the actives, as a share of salaries."
    )
    savings_credits: ByAge | None = Field(
        None,
        description="The savings credits by LPP age, such as {25: 7%, 35: 10%}, in place of "
        "savings_credit_rate.",
    )
    savings_contribution_rate: Share | None = Field(
        None,
        description="The savings contributions, as a share of salaries. By default they equal "
        "the credits.",
    )
    risk_contribution_rate: Rate | None = Field(
        None, ge=0, description="The contributions for risks and costs, as a share of salaries."
    )
    risk_cost_rate: Rate | None = Field(
        None, ge=0, description="The cost of deaths and disability, as a share of salaries."
    )
    lump_sum_share: Share | None = Field(
        None, description="The share of the retiring capital that is taken as a lump sum."
    )
    conversion_rate: RateSchedule | None = Field(
        None,
        description="The yearly pension per unit of retiring capital, with no measure in force.",
    )
    conversion_step: Rate | None = Field(
        None,
        ge=0,
        le=0.005,
        description="The rise of the conversion rate for each year of age after retirement_age, "
        "and its fall for each year before, such as 0.15%.",
    )
    retirement_age: Whole = Field(
        65, ge=55, le=75, description="The plan's normal age of retirement."
    )
    wage_growth: RateSchedule | None = Field(
        None, description="The yearly growth of each member's salary."
    )

    def credit_rates(self) -> list[float]:
        """The savings credit at each age from 0, as a share of the insured salary."""
        return at_each_age(self.savings_credits or {0: self.savings_credit_rate or 0.0})

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        """Refuse two statements of the credits, and an employer's reserve as large as the fund."""
        if self.savings_credits and self.savings_credit_rate is not None:
            raise ValueError("state savings_credits or savings_credit_rate, and not both")
        if self.employer_reserve.with_waiver + self.employer_reserve.without_waiver >= self.assets:
            raise ValueError("employer_reserve takes all the assets, which must include it")
        return self
