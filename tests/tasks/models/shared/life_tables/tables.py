"""Life tables for tests, and a way to load one as a run does."""

import numpy as np

from schemas.scenarios.files import FileSettings
from schemas.scenarios.mortality import Mortality
from tasks.ingest.sources import Source, ingest_source
from tasks.models.base import Inputs
from tasks.models.shared.life_tables import basis as mortality
from tasks.models.shared.life_tables.inputs import READER

BORN = np.array([1961.0])
# De Moivre's law: as many die at each age, up to 100.
DE_MOIVRE = [1 / (100 - age) for age in range(100)]


def read(file, key="file", **settings):
    """The checked input that a file gives as `mortality.KEY`."""
    return ingest_source(Source(file, READER, f"mortality.{key}", FileSettings(**settings))).checked


def load(stated, births=range(1961, 1962), **settings):
    section = Mortality.model_validate(stated)
    inputs = {
        name: ingest_source(s._replace(key=name, settings=FileSettings(**settings))).checked
        for name, s in mortality.sources(section).items()
    }
    return mortality.for_annuities(section, Inputs(inputs), births)


def lines(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)])
