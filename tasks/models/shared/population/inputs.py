"""The built-in Switzerland: its fitted curves, and the totals of OFS's scenarios."""

from schemas.inputs.population import COEFFICIENTS
from tasks.ingest.publishers import OBSERVED_FILE, PROJECTED_FILE
from tasks.ingest.publishers.population_tables import READERS
from tasks.ingest.sources import Successor, built_in, plain_reader

SWISS_TOTALS = built_in(
    __file__, "ofs-scenarios-2025.csv", READERS["totals"], superseded_by=Successor(PROJECTED_FILE)
)
SWISS_COEFFICIENTS = built_in(
    __file__,
    "switzerland.csv",
    plain_reader(COEFFICIENTS),
    superseded_by=Successor(OBSERVED_FILE, unless=("population.observed", "population.projected")),
)
