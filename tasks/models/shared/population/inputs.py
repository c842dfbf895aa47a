"""The built-in Switzerland: its fitted curves, and the totals of OFS's scenarios."""

from schemas.inputs import common as inputs
from tasks.ingest.publishers.population_tables import READERS
from tasks.ingest.sources import built_in, plain_reader

SWISS_TOTALS = built_in(__file__, "ofs-scenarios-2025.csv", READERS["totals"])
SWISS_COEFFICIENTS = built_in(__file__, "switzerland.csv", plain_reader(inputs.COEFFICIENTS))
