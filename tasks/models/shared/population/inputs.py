"""The built-in Switzerland: its fitted curves."""

from schemas.inputs.population import COEFFICIENTS
from tasks.ingest.publishers import OBSERVED_FILE
from tasks.ingest.sources import Successor, built_in, plain_reader

SWISS_COEFFICIENTS = built_in(
    __file__,
    "switzerland.csv",
    plain_reader(COEFFICIENTS),
    superseded_by=Successor(OBSERVED_FILE, unless=("population.observed", "population.projected")),
)
