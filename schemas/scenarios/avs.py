"""The `avs` scenario: Switzerland's old-age insurance."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from schemas.scenarios.base import Scenario, Section, Years
from schemas.scenarios.demography import Population
from schemas.scenarios.fields import (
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


def _whole_months(age: float) -> float:
    if abs(age * 12 - round(age * 12)) > 0.1:
        raise ValueError("write years and whole months, such as 65.25 for 65 and 3 months")
    return age


_Age = Annotated[Number, Field(ge=55, le=75), AfterValidator(_whole_months)]
_ByYears = Annotated[list[Share], Field(max_length=5)]


class Economy(Section):
    wage_growth: RateSchedule = Field(description="Of the nominal wage index, once not observed.")
    inflation: RateSchedule = Field(description="Of consumer prices, once not observed.")
    indices: InputPath | None = Field(None, description="The observed wage and price indices.")


class Law(Section):
    as_of: Year | None = Field(None, ge=2001, description="Ignore later law and later indices.")
    contribution_rate: RateSchedule | None = Field(None, description="Employer and employee.")
    couple_cap: Schedule[Ratio] | None = Field(None, description="Of the maximum pension.")
    extra_pensions: Schedule[Annotated[Number, Field(ge=0, le=12)]] | None = Field(
        None, description="Monthly pensions paid on top in December: 1 is the 13th."
    )
    allowance: Schedule[Annotated[Number, Field(ge=0)]] | None = Field(
        None, description="Francs a year that a pensioner earns free of contributions."
    )
    federal_share: Schedule[Share] | None = Field(None, description="Of the expenditure.")


class Retirement(Section):
    """Schedules are by birth year. Lists are for one year early or late, two years, and so on."""

    reference_age: Schedule[_Age] | None = Field(None, description="Replaces the law's.")
    from_january: list[Year] = Field(
        default_factory=list, description="Birth years that a lowered age retires on 1 January."
    )
    early: Schedule[_ByYears] | None = Field(None, description="Shares who draw early.")
    deferred: Schedule[_ByYears] | None = Field(None, description="Shares who defer.")
    reduction: Schedule[_ByYears] | None = Field(None, description="Replaces the law's rates.")
    lowest_income_reduction: Schedule[_ByYears] | None = Field(
        None, description="For the lowest income class, rising evenly to the highest class's rate."
    )


class Retirements(Section):
    men: Retirement = Field(default_factory=Retirement, description="For men.")
    women: Retirement = Field(default_factory=Retirement, description="For women.")


class ParticipationDrift(Section):
    men: RateSchedule | None = Field(None, description="For men.")
    women: RateSchedule | None = Field(None, description="For women.")


class Labour(Section):
    wages: InputPath | None = Field(None, description="Employees' mean income by sex and age.")
    wage_level: Ratio = Field(1.0, description="Scales the built-in incomes.")
    wage_drift: RateSchedule | None = Field(None, description="Growth beyond the wage index.")
    participation_drift: ParticipationDrift = Field(
        default_factory=ParticipationDrift, description="Yearly fall of the inactive share."
    )


class Pensioners(Section):
    civil_status: InputPath | None = Field(None, description="Of new pensioners.")
    spouse_ages: InputPath | None = Field(None, description="Of new married pensioners.")
    mortality_ratios: InputPath | None = Field(None, description="Unmarried over married.")
    income_classes: InputPath | None = Field(None, description="By sex and civil status.")
    spouse_classes: InputPath | None = Field(None, description="In couples with two pensions.")
    income_level: Ratio = Field(1.0, description="Scales the built-in income classes.")
    couple_income_level: Ratio | None = Field(None, description="The same, with two pensions.")
    separated: Share = Field(0.01, description="Of the married; the cap spares them.")


class Migration(Section):
    emigration: InputPath | None = Field(None, description="Past emigrants by sex and age.")
    return_probability: Share = Field(0.05, description="Of a non-resident, each year.")
    emigrant_years: Share = Field(
        description="An emigrant's years of contribution, of a resident's."
    )


class Account(Section):
    """Amounts are in francs of `year`."""

    year: Whole = Field(ge=2020, le=2200, description="The last closed year, before the first.")
    fund: Number = Field(description="On 31 December of that year.")
    fund_return: RateSchedule = Field(description="Nominal, per year.")
    other_expenditure: Rate = Field(ge=0, description="Over old-age pensions without the 13th.")
    vat_base: Number = Field(ge=0, description="VAT revenue over its rate. It follows earnings.")
    vat_rate: RateSchedule = Field(description="The points of VAT that go to the AVS.")
    other_revenue: Number = Field(ge=0, description="It follows prices.")


class AvsScenario(Scenario):
    model: Literal["avs"]
    years: Years = Field(description="The years of the results.")
    prices: Year | None = Field(None, ge=2000, description="Give amounts at this year's prices.")
    population: Population = Field(
        default_factory=Population, description="Where the population comes from."
    )
    economy: Economy = Field(description="Wages and prices.")
    law: Law = Field(default_factory=Law, description="Changes to the law's figures.")
    retirement: Retirements = Field(
        default_factory=Retirements, description="Reference ages and early retirement."
    )
    labour: Labour = Field(default_factory=Labour, description="Who works, and for how much.")
    pensioners: Pensioners = Field(
        default_factory=Pensioners, description="What sets the level of the pensions."
    )
    migration: Migration = Field(description="What migrants bring and take away.")
    account: Account | None = Field(
        None, description="The fund, and its other revenue and spending."
    )

    @model_validator(mode="after")
    def _can_run(self) -> Self:
        if self.years.first < 2000:
            raise ValueError(f"years.first: found {self.years.first}; the model starts in 2000")
        if self.population.projected and not self.population.observed:
            raise ValueError("pensions rest on the population since 1948; add population.observed")
        return self
