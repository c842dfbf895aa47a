"""The built-in figures of the LPP and its ordinance."""

from schemas.inputs import swiss_fund as tables
from tasks.ingest.sources import built_in, plain_reader

LAW = built_in(__file__, "lpp.csv", plain_reader(tables.LAW))
