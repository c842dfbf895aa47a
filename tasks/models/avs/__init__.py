"""The `avs` model: contributions, old-age pensions and the account."""

from operator import attrgetter

from schemas.scenarios.avs import AvsScenario
from tasks.ingest.sources import Source
from tasks.models.avs.charts import PRESENTATION
from tasks.models.avs.inputs import READERS, SOURCES
from tasks.models.avs.prepare import Job, prepare
from tasks.models.avs.results import compute
from tasks.models.base import Model
from tasks.models.shared import population


def _sources(scenario: AvsScenario) -> dict[str, Source]:
    stated = {
        key: Source(path, reader)
        for key, reader in READERS.items()
        if (path := attrgetter(key)(scenario))
    }
    return population.sources(scenario.population) | SOURCES | stated


MODEL: Model[AvsScenario, Job] = Model(
    AvsScenario, _sources, prepare, compute, presentation=PRESENTATION
)
