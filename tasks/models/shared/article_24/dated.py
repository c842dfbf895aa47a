"""The OLO yields as an input that a scenario's years can follow."""

from schemas.run import Input
from schemas.scenarios.legal_rate import LegalRate
from tasks.engines.legal_rate import averaged_months
from tasks.ingest.publishers import OLO_FILE
from tasks.ingest.publishers.yield_tables import YIELDS
from tasks.ingest.sources import ingest_source
from tasks.models.base import Inputs
from tasks.models.dated import DatedInput, News
from tasks.models.shared import article_24
from tasks.models.shared.article_24.history import history
from tasks.models.shared.article_24.inputs import ARTICLE_24
from tasks.models.shared.article_24.law import Law
from tasks.models.shared.article_24.yields import MonthlyYields


def latest_year(section: LegalRate, yields: Input) -> int:
    """The last year whose legal rate the yields fix. By law, May's yield fixes the next year's."""
    stop = MonthlyYields(yields).months.stop
    year = stop // 12 + 1
    return year if averaged_months(year, section.average_until).stop <= stop else year - 1


def news(yields: Input) -> News | None:
    """The latest rate by the law's formula, or None if the built-in law has that year's."""
    section = LegalRate()
    law = Law(section, Inputs({"legal_rate.law": ingest_source(ARTICLE_24).checked}))
    if (year := latest_year(section, yields)) <= law.verified_through:
        return None
    rates, notes = history(law, MonthlyYields(yields), range(year - 1, year + 1))
    before, now = rates[year - 1].rate, rates[year].rate
    move = f"{'up' if now > before else 'down'} from {before:.2%}" if now != before else "as"
    sentences = [
        f"The yields fix the legal rate of {year} at {now:.2%}, {move} in {year - 1}.",
        "This is the formula's result; check it against the FSMA's.",
        *(each.text for each in notes if each.arguments.get("year") == year),
        *(each.text for each in yields.notes if each.code == "ecb_fallback"),
    ]
    return News(year, now, " ".join(sentences))


DATED_YIELDS = DatedInput(
    name="legal_rate.yields",
    section=LegalRate,
    sources=article_24.sources,
    latest_year=latest_year,
    file=OLO_FILE,
    reader=YIELDS,
    news=news,
)
