"""The `avs` model: contributions, old-age pensions and the account."""

from operator import attrgetter

from schemas.avs import AvsScenario
from tasks.ingest.avs import READERS, SOURCES
from tasks.ingest.sources import Source
from tasks.models import population
from tasks.models.avs.job import Job, prepare
from tasks.models.avs.results import compute
from tasks.models.base import Model


def _sources(scenario: AvsScenario) -> dict[str, Source]:
    stated = {
        key: Source(path, reader)
        for key, reader in READERS.items()
        if (path := attrgetter(key)(scenario))
    }
    return population.sources(scenario.population) | SOURCES | stated


MODEL: Model[AvsScenario, Job] = Model(AvsScenario, _sources, prepare, compute)
