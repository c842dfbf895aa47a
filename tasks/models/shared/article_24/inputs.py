"""The built-in OLO yields and the dated figures of article 24."""

from schemas.inputs import common as inputs
from tasks.ingest.publishers.yield_tables import YIELDS
from tasks.ingest.sources import built_in, plain_reader

OLO_YIELDS = built_in(__file__, "olo-10y-monthly.csv", YIELDS)
ARTICLE_24 = built_in(__file__, "article-24.csv", plain_reader(inputs.ARTICLE_24))
