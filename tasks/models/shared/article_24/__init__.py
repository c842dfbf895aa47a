"""The `legal_rate` section of a scenario, for every model that needs the legal rate."""

from schemas.scenarios.legal_rate import LegalRate
from tasks.ingest.publishers.fsma import FSMA_RATES
from tasks.ingest.publishers.yield_tables import OLO_YIELDS, YIELDS
from tasks.ingest.sources import Source
from tasks.models.shared.article_24.inputs import ARTICLE_24


def sources(section: LegalRate) -> dict[str, Source]:
    """The inputs that the legal rate needs: the law, the yields and any newly published rates."""
    yields = Source(section.yields, YIELDS) if section.yields else OLO_YIELDS
    found = {"legal_rate.law": ARTICLE_24, "legal_rate.yields": yields}
    if section.published:
        found["legal_rate.published"] = Source(section.published, FSMA_RATES)
    return found
