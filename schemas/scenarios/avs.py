"""The `avs` scenario: Switzerland's old-age insurance."""

from collections.abc import Mapping
from typing import Annotated, ClassVar, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from schemas.scenarios.avs_account import Account, AvsSimulation
from schemas.scenarios.base import Scenario, Section, Years
from schemas.scenarios.demography import Population
from schemas.scenarios.fields import (
    Amount,
    InputPath,
    Number,
    RateSchedule,
    Ratio,
    Schedule,
    Share,
    Whole,
    Year,
)
from schemas.scenarios.inheritance import Rule, SetFor

# What a scenario may state. They bound the input, and are not the law.
LOWEST_REFERENCE_AGE, HIGHEST_REFERENCE_AGE = 55, 75


def _whole_months(age: float) -> float:
    """Return an age in years, or refuse it if it is not a whole number of months."""
    if abs(age * 12 - round(age * 12)) > 0.1:
        raise ValueError("write years and whole months, such as 65.25 for 65 and 3 months")
    return age


_Age = Annotated[
    Number, Field(ge=LOWEST_REFERENCE_AGE, le=HIGHEST_REFERENCE_AGE), AfterValidator(_whole_months)
]
_ByYears = Annotated[list[Share], Field(max_length=5)]


class Economy(Section):
    """The `economy` section: observed wages and prices, and their growth after that."""

    wage_growth: RateSchedule = Field(
        description="The yearly growth of the nominal wage index, after the last observed year."
    )
    inflation: RateSchedule = Field(
        description="The yearly growth of consumer prices, after the last observed year."
    )
    indices: InputPath | None = Field(
        None, description="A file of the observed wage and price indices, by year."
    )


class Law(Section):
    """The `law` section: a scenario's changes to the AVS's legal figures."""

    as_of: Year | None = Field(
        None,
        ge=2001,
        description="The year whose law applies. Later law and later indices are left out.",
    )
    contribution_rate: RateSchedule | None = Field(
        None, description="The contribution rate on wages, employer's and employee's together."
    )
    couple_cap: Schedule[Ratio] | None = Field(
        None, description="The cap on a couple's two pensions, as a share of the maximum pension."
    )
    extra_pensions: Schedule[Annotated[Number, Field(ge=0, le=12)]] | None = Field(
        None, description="The number of extra monthly pensions paid in December: 1 is the 13th."
    )
    allowance: Schedule[Annotated[Amount, Field(ge=0)]] | None = Field(
        None,
        description="The income that a pensioner earns free of contributions, in francs a year.",
    )
    federal_share: Schedule[Share] | None = Field(
        None, description="The Confederation's contribution, as a share of the expenditure."
    )
    widowed_supplement: Schedule[Share] | None = Field(
        None, description="The supplement on a widowed person's old-age pension, as a share of it."
    )
    survivor_years: Schedule[Annotated[Number, Field(ge=0, le=100)]] | None = Field(
        None,
        description="The most years that a widow's or widower's pension lasts, by year of death.",
    )
    wage_weight: Schedule[Share] | None = Field(
        None, description="The weight of wages in the pension index. Prices have the rest."
    )
    indexation_interval: Schedule[Annotated[Whole, Field(ge=1, le=100)]] | None = Field(
        None, description="The number of years between two adjustments of pensions."
    )


class Retirement(Section):
    """One sex's reference ages and choices of early or late retirement.

    Schedules are by birth year. Lists are for one year early or late, two years, and so on.
    """

    reference_age: Schedule[_Age] | None = Field(
        None, description="The reference age in years, by birth year. It replaces the law's."
    )
    from_january: list[Year] = Field(
        default_factory=list,
        description="The birth years that retire on 1 January, since their age was lowered.",
    )
    early: Schedule[_ByYears] | None = Field(
        None, description="The shares of a cohort who draw one year early, two years, and so on."
    )
    deferred: Schedule[_ByYears] | None = Field(
        None, description="The shares of a cohort who defer by one year, two years, and so on."
    )
    reduction: Schedule[_ByYears] | None = Field(
        None,
        description="The reduction rates for one year early, two, and so on. Else the law's.",
    )
    lowest_income_reduction: Schedule[_ByYears] | None = Field(
        None,
        description="The lowest income class's reduction rates. They rise evenly to the highest's.",
    )


class LifeExpectancyLink(Section):
    """A rule that raises the reference age with the life expectancy at 65."""

    first_birth_year: Year = Field(
        ge=1950, description="The first birth year whose reference age follows life expectancy."
    )
    share: Share = Field(description="The share of the gain that is added to the reference age.")


class Retirements(Section):
    """The `retirement` section: the reference ages and choices of men and of women."""

    men: Retirement = Field(
        default_factory=Retirement, description="The reference ages and retirement choices of men."
    )
    women: Retirement = Field(
        default_factory=Retirement,
        description="The reference ages and retirement choices of women.",
    )
    life_expectancy: LifeExpectancyLink | None = Field(
        None, description="A rule that raises both sexes' reference age with life expectancy."
    )


class ParticipationDrift(Section):
    """The yearly fall of the share of inactive persons, for each sex."""

    men: RateSchedule | None = Field(
        None, description="The yearly fall of the inactive share of men."
    )
    women: RateSchedule | None = Field(
        None, description="The yearly fall of the inactive share of women."
    )


class Labour(Section):
    """The `labour` section: the incomes and the participation of those who contribute."""

    inheritance: ClassVar[Mapping[str, Rule]] = {
        "self_employed_level": SetFor(["labour.wage_level"])
    }

    wages: InputPath | None = Field(
        None, description="A file of employees' mean income, by sex and age."
    )
    wage_level: Ratio = Field(
        1.0, description="A factor on the built-in incomes of employees and the self-employed."
    )
    self_employed_level: Ratio | None = Field(
        None, description="A further factor on the incomes of the self-employed alone."
    )
    wage_drift: RateSchedule | None = Field(
        None, description="The yearly growth of incomes beyond the wage index."
    )
    participation_drift: ParticipationDrift = Field(
        default_factory=ParticipationDrift,
        description="The yearly fall of the share of inactive persons, by sex.",
    )


class Recalculation(Section):
    """The pensioners whose contributions after the reference age raise their pension."""

    take_up: Share = Field(description="The share of working pensioners who ask for it.")
    with_gaps: Share = Field(
        description="The share of working pensioners whose work fills a missing year."
    )


class Pensioners(Section):
    """The `pensioners` section: the civil status and income classes that set the pensions."""

    inheritance: ClassVar[Mapping[str, Rule]] = {
        "widowed_income_level": SetFor(["pensioners.income_level"])
    }

    civil_status: InputPath | None = Field(
        None, description="A file of new pensioners' civil status, by year, sex and age."
    )
    spouse_ages: InputPath | None = Field(
        None, description="A file of the ages of new married pensioners' spouses."
    )
    mortality_ratios: InputPath | None = Field(
        None, description="A file of the mortality of the unmarried over that of the married."
    )
    income_classes: InputPath | None = Field(
        None, description="A file of pensioners' income classes, by sex and civil status."
    )
    spouse_classes: InputPath | None = Field(
        None, description="A file of the spouse's income class, in couples with two pensions."
    )
    income_level: Ratio = Field(
        1.0, description="A factor on the incomes behind the built-in income classes."
    )
    couple_income_level: Ratio | None = Field(
        None, description="The factor that replaces `income_level` for couples with two pensions."
    )
    widowed_income_level: Ratio | None = Field(
        None, description="The factor that replaces `income_level` for the widowed."
    )
    recalculation: Recalculation | None = Field(
        None, description="The use made of the right to a higher pension for working longer."
    )
    separated: Share = Field(
        0.01, description="The share of the married who are legally separated, and escape the cap."
    )


class Migration(Section):
    """The `migration` section: emigrants, the rights that they keep, and their return."""

    emigration: InputPath | None = Field(
        None, description="A file of past emigrants, by year, sex and age."
    )
    return_probability: Share = Field(
        0.05, description="The yearly probability that an emigrant returns to Switzerland."
    )
    emigrant_years: Share = Field(
        description="An emigrant's years of contribution, as a share of a resident's."
    )
    guest_workers: Share | None = Field(
        None,
        description="The further share of those aged 20 to 39 who left each year in 1960-1974.",
    )


class AvsScenario(Scenario):
    """A projection of the AVS's contributions, old-age pensions and account."""

    model: Literal["avs"]
    years: Years = Field(description="The years of the results.")
    prices: Year | None = Field(
        None,
        ge=2000,
        description="The year at whose prices amounts are given. Without it, prices are current.",
    )
    population: Population = Field(
        default_factory=Population, description="The sources of the past and the future population."
    )
    economy: Economy = Field(description="The growth of wages and prices.")
    law: Law = Field(default_factory=Law, description="Changes to the law's figures.")
    retirement: Retirements = Field(
        default_factory=Retirements, description="Reference ages and early retirement."
    )
    labour: Labour = Field(
        default_factory=Labour, description="The incomes and the participation of the labour force."
    )
    pensioners: Pensioners = Field(
        default_factory=Pensioners,
        description="The civil status and incomes of pensioners, which set their pensions.",
    )
    migration: Migration = Field(
        description="The emigrants who keep a right to a pension, and their return."
    )
    account: Account | None = Field(
        None, description="The fund, and its other revenue and spending."
    )
    simulation: AvsSimulation | None = Field(
        None, description="Random paths of wages, prices and returns. Without it, there is one."
    )

    @model_validator(mode="after")
    def _can_run(self) -> Self:
        """Refuse years before the model's first, and a population that has no past."""
        if self.years.first < 2000:
            raise ValueError(f"years.first: found {self.years.first}; the model starts in 2000")
        if self.population.projected and not self.population.observed:
            raise ValueError("pensions rest on the population since 1948; add population.observed")
        if self.simulation and not (self.account and self.account.year < self.years.last):
            raise ValueError(
                "simulation draws the years after account.year; add an account that opens before "
                "years.last, or set simulation to null"
            )
        return self
