"""The `demography` model: the population and its flows, as results."""

import math
from collections.abc import Iterator

import numpy as np
import polars as pl

from schemas.inputs.common import SEXES
from schemas.metrics import Headline, old_metric
from schemas.run import Results
from schemas.scenarios.demography import DemographyScenario
from tasks.engines.population.balance import AGES, MEN, WOMEN, Balance
from tasks.models.base import Model, values_table
from tasks.models.demography.charts import PRESENTATION
from tasks.models.demography.results import compute
from tasks.models.execution import Execution
from tasks.models.shared import population
from tasks.models.shared.population import PopulationSeries

MODEL: Model[DemographyScenario, PopulationSeries] = Model(
    DemographyScenario,
    sources=lambda scenario: population.sources(scenario.population),
    prepare=lambda scenario, inputs: population.build(
        scenario.population, scenario.years.range, inputs
    ),
    compute=compute,
    presentation=PRESENTATION,
)
