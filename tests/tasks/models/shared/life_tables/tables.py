"""Life tables for tests, and a way to load one as a run does."""

import numpy as np

from schemas.scenarios.mortality import Mortality
from tasks.ingest.sources import ingest_source
from tasks.models.base import Inputs
from tasks.models.shared.life_tables import basis as mortality

BORN = np.array([1961.0])
# De Moivre's law: as many die at each age, up to 100.
DE_MOIVRE = [1 / (100 - age) for age in range(100)]


def load(stated, births=range(1961, 1962)):
    section = Mortality.model_validate(stated)
    inputs = {name: ingest_source(s).checked for name, s in mortality.sources(section).items()}
    return mortality.for_annuities(section, Inputs(inputs), births)


def lines(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)])
