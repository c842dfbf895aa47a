"""The `plan` section of a `guarantee` scenario: the rules of a Belgian plan."""

from typing import Annotated, Literal, Self, TypeVar

from pydantic import BaseModel, Field, TypeAdapter, WrapValidator, model_validator

from schemas.scenarios.base import Section
from schemas.scenarios.fields import Amount, Day, Rate, RateSchedule, Schedule, Share, Whole, Year
from schemas.scenarios.market import Allocation

T = TypeVar("T")
_MEMBERS_ONLY = object()
# Marks a key that a career refuses, since only a plan with members can use it.
ForMembers = Annotated[T, _MEMBERS_ONLY]


def member_keys(section: BaseModel) -> list[str]:
    """The keys of a section that only a plan with members uses, and that are not at default."""
    return [
        key
        for key, field in type(section).model_fields.items()
        if _MEMBERS_ONLY in field.metadata and getattr(section, key) != field.default
    ]


class FreeReserve(Section):
    """A collective reserve that meets top-ups and deficits before the employer does."""

    share: Share = Field(
        1.0,
        description="The share that a fund's free reserve takes of each year's return above the "
        "legal rate.",
    )
    opening: Amount = Field(
        0.0, ge=0, description="The free reserve on 1 January of the valuation year."
    )


class YieldTariff(Section):
    """An insurer's tariff that follows the simulated 10-year yield."""

    margin: Rate = Field(description="The margin by which the tariff lies below the yield.")
    floor: Rate | None = Field(None, description="The lowest tariff.")
    cap: Rate | None = Field(None, description="The highest tariff.")

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.floor is not None and self.cap is not None and self.floor > self.cap:
            raise ValueError("floor is above cap; swap them")
        return self


def _tariff(value: object, _: object) -> object:
    """A tariff in the one form that it is written in, so that a fault is told for that alone."""
    has_keys = isinstance(value, dict) and any(not str(key)[:1].isdigit() for key in value)
    if has_keys or isinstance(value, YieldTariff):
        return YieldTariff.model_validate(value)
    return TypeAdapter(RateSchedule).validate_python(value)


Tariff = Annotated[YieldTariff | RateSchedule, WrapValidator(_tariff)]


class ProfitSharing(Section):
    """An insurer's profit sharing, which lifts every lower tariff to one total return."""

    total_return: RateSchedule | None = Field(
        None, description="The year's return with profit sharing. A higher tariff is kept."
    )
    margin: Rate | None = Field(
        None,
        description="The margin by which the total return lies below the 10-year yield, in "
        "simulated years and in place of `total_return`.",
    )

    @model_validator(mode="after")
    def _has_a_return(self) -> Self:
        if self.total_return is None and self.margin is None:
            raise ValueError("state `total_return`, or `margin` for a simulation")
        return self


class Formula(Section):
    """Contribution rates that replace the plan's for a category, an age, a service or a period."""

    category: str | None = Field(
        None, description="The category of the members, as the member file writes it."
    )
    from_year: Year | None = Field(None, description="The first year in which the rates apply.")
    until_year: Year | None = Field(None, description="The last year in which the rates apply.")
    from_age: Whole | None = Field(
        None, ge=14, le=80, description="The age from which the rates apply."
    )
    from_service: Whole | None = Field(
        None, ge=1, le=60, description="The years of service from which the rates apply."
    )
    employer_rate: Share | None = Field(
        None, description="The employer's contribution on the salary up to any ceiling."
    )
    member_rate: Share | None = Field(
        None, description="The member's contribution on the salary up to any ceiling."
    )
    employer_rate_above: Share | None = Field(
        None, description="The employer's contribution on the salary above the ceiling."
    )
    member_rate_above: Share | None = Field(
        None, description="The member's contribution on the salary above the ceiling."
    )

    @property
    def rates(self) -> list[list[float | None]]:
        """The rates by [up to or above the ceiling, payer]."""
        return [
            [self.employer_rate, self.member_rate],
            [self.employer_rate_above, self.member_rate_above],
        ]

    @property
    def rank(self) -> tuple[bool, int, int, int, int]:
        """The formula's precedence: of two that apply, that of the higher rank holds."""
        period = self.from_year or 0, -(self.until_year or 9999)
        return self.category is not None, *period, self.from_age or 0, self.from_service or 0

    @model_validator(mode="after")
    def _says_who_and_what(self) -> Self:
        if self.rates == [[None, None]] * 2:
            raise ValueError("state a rate, such as `employer_rate`")
        if self.rank == Formula.model_construct().rank:
            raise ValueError("state category, from_age, from_service, from_year or until_year")
        if (self.from_year or 0) > (self.until_year or 9999):
            raise ValueError("until_year is before from_year; swap them")
        return self


class Plan(Section):
    """The rules of a Belgian plan: its funding vehicle, contributions and guarantee method."""

    vehicle: Literal["branch21", "branch23", "fund"] = Field(
        description="Who holds the reserves: an insurer at a tariff (branch21), an insurer in "
        "investment funds (branch23), or a pension fund."
    )
    method: Literal["horizontal", "vertical"] | None = Field(
        None,
        description="Whether a new legal rate applies to new premiums only (horizontal) or to the"
        " whole guarantee (vertical). By default horizontal in Branch 21, and "
        "vertical otherwise.",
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
    salary_ceiling: ForMembers[Amount | None] = Field(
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
    ceiling_growth: ForMembers[RateSchedule | None] = Field(
        None, description="The rise of the ceiling on each 1 January. By default that of salaries."
    )
    formulas: ForMembers[dict[str, Formula] | None] = Field(
        None, description="Other contribution rates for some members or years, each under a name."
    )
    waiting_months: ForMembers[Schedule[Annotated[Whole, Field(ge=0, le=120)]] | None] = Field(
        None, description="The months of service before the first premium, by the year of hiring."
    )
    frequency: ForMembers[Literal["yearly", "monthly"]] = Field(
        "yearly", description="How often premiums are paid, each at the start of its period."
    )
    fees: ForMembers[Share] = Field(
        0.0, description="The fees, as a share of each gross contribution."
    )
    fee_on_reserves: ForMembers[Annotated[Rate, Field(ge=0, le=0.05)]] = Field(
        0.0, description="The yearly fee, as a share of the reserves. It lowers no guarantee."
    )
    risk_premium: ForMembers[Share] = Field(
        0.0,
        description="The premium for death and disability cover, as a share of each gross "
        "contribution.",
    )
    credited_rate: ForMembers[RateSchedule | None] = Field(
        None, description="The return credited to the reserves in the years that are not simulated."
    )
    tariff: ForMembers[Tariff | None] = Field(
        None,
        description="The rate that a Branch 21 insurer guarantees on new premiums from the "
        "valuation on: a rate, a schedule, or the 10-year yield less a `margin`.",
    )
    profit_sharing: ForMembers[ProfitSharing | None] = Field(
        None, description="A Branch 21 insurer's profit sharing."
    )
    level_premiums: ForMembers[bool] = Field(
        False,
        description="Whether a Branch 21 tariff also holds for later premiums, so that only an "
        "increase gets the new one.",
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
        description="A fund's free reserve or an insurer's financing fund, which meets top-ups "
        "and deficits before the employer does.",
    )

    @model_validator(mode="after")
    def _is_possible(self) -> Self:
        """Refuse rules that contradict each other."""
        if self.fees + self.risk_premium >= 1:
            raise ValueError("fees and risk_premium take the whole contribution; lower them")
        formulas = self.formulas or {}
        above = (each.employer_rate_above or each.member_rate_above for each in formulas.values())
        if not self.salary_ceiling and any(
            [self.employer_rate_above, self.member_rate_above, *above]
        ):
            raise ValueError("a rate above the ceiling needs `salary_ceiling`")
        named: dict[object, str] = {}
        for name, formula in formulas.items():
            same = named.setdefault(((formula.category or "").casefold(), formula.rank), name)
            if same != name:
                raise ValueError(f"the formulas {same} and {name} apply alike; make them one")
        return self
