"""The `demography` model: the population and its flows, as results."""

from schemas.scenarios.demography import DemographyScenario
from tasks.models.base import Model
from tasks.models.dated import Following
from tasks.models.demography.charts import PRESENTATION
from tasks.models.demography.metrics import METRICS
from tasks.models.demography.results import compute
from tasks.models.shared import population
from tasks.models.shared.population import PopulationSeries
from tasks.models.shared.population.dated import DATED_POPULATION

MODEL: Model[DemographyScenario, PopulationSeries] = Model(
    DemographyScenario,
    sources=lambda scenario: population.sources(scenario.population),
    prepare=lambda scenario, inputs: population.build(
        scenario.population, scenario.years.range, inputs
    ),
    compute=compute,
    presentation=PRESENTATION,
    metrics=METRICS,
    following=Following(DATED_POPULATION),
    usual_keys=("years.first", "years.last", "population.observed", "population.scenario"),
)
