"""The reader of the FSMA's legal rates, which users type into a file from its web page."""

from schemas.inputs.article_24 import PUBLISHED_RATES
from tasks.ingest.sources import plain_reader

FSMA_RATES = plain_reader(PUBLISHED_RATES)
