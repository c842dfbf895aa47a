"""The built-in dated figures of article 24."""

from schemas.inputs import article_24 as tables
from tasks.ingest.sources import built_in, plain_reader

ARTICLE_24 = built_in(__file__, "article-24.csv", plain_reader(tables.ARTICLE_24))
