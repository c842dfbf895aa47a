"""The FSMA publishes on a web page only, so its rates are typed into a file."""

from schemas.inputs.article_24 import PUBLISHED_RATES
from tasks.ingest.sources import plain_reader

FSMA_RATES = plain_reader(PUBLISHED_RATES)
