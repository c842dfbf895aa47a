"""The `population` section and the `demography` scenario."""

from typing import Literal, Self

from pydantic import Field, model_validator

from schemas.scenarios.base import Scenario, Section, Years
from schemas.scenarios.fields import InputPath


class Population(Section):
    """The `population` section: the files that give a population's past and its future."""

    observed: InputPath | None = Field(
        None, description="A file of the population on 31 December, by year, sex and age."
    )
    mortality: InputPath | None = Field(
        None, description="A file of past death rates, by year, sex and age."
    )
    births: InputPath | None = Field(
        None, description="A file of past births, with one total a year."
    )
    deaths: InputPath | None = Field(
        None, description="A file of past deaths, with one total a year."
    )
    scenario: str | None = Field(
        None, description="The population scenario to follow, by its label, code or letter."
    )
    projected: InputPath | None = Field(
        None, description="A file of future stocks and flows by sex and age: OFS's scenario cube."
    )
    rates: InputPath | None = Field(
        None,
        description="A file of future rates of death, fertility and migration, by sex and age.",
    )
    totals: InputPath | None = Field(
        None, description="A file of a scenario's yearly totals of births, deaths and migration."
    )

    @model_validator(mode="after")
    def _one_future(self) -> Self:
        """Refuse two sources of the future, and files that lack an observed population."""
        futures = [key for key in ("projected", "rates", "totals") if getattr(self, key)]
        if len(futures) > 1:
            raise ValueError(
                f"{' and '.join(futures)} each give the future; set all but one to null"
            )
        for key in ("rates", "mortality", "births", "deaths"):
            if getattr(self, key) and not self.observed:
                raise ValueError(f"{key} applies to an observed population; add `observed`")
        return self


class DemographyScenario(Scenario):
    """A projection of a population by sex and age, with its births, deaths and migration."""

    model: Literal["demography"]
    years: Years = Field(description="The years of the results.")
    population: Population = Field(
        default_factory=Population, description="The sources of the past and the future population."
    )
