"""The `population` section and the `demography` scenario."""

from typing import Literal, Self

from pydantic import Field, model_validator

from schemas.scenarios.base import Scenario, Section, Years
from schemas.scenarios.fields import InputPath


class Population(Section):
    observed: InputPath | None = Field(None, description="Stocks on 31 December by sex and age.")
    mortality: InputPath | None = Field(None, description="Past death rates by year, sex and age.")
    births: InputPath | None = Field(None, description="Past births, one total a year.")
    deaths: InputPath | None = Field(None, description="Past deaths, one total a year.")
    scenario: str | None = Field(None, description="Which scenario of the future to follow.")
    projected: InputPath | None = Field(None, description="OFS's scenario cube by age.")
    rates: InputPath | None = Field(None, description="Rates of a cohort-component projection.")
    totals: InputPath | None = Field(None, description="Yearly totals of a scenario.")

    @model_validator(mode="after")
    def _one_future(self) -> Self:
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
    model: Literal["demography"]
    years: Years = Field(description="The years of the results.")
    population: Population = Field(
        default_factory=Population, description="Where the population comes from."
    )
