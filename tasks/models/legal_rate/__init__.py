"""The `legal_rate` model: the rate of article 24 § 3 from real yields, and its forecast."""

from schemas.scenarios.legal_rate import LegalRateScenario
from tasks.models.base import Model
from tasks.models.dated import Following
from tasks.models.legal_rate.charts import PRESENTATION
from tasks.models.legal_rate.metrics import METRICS
from tasks.models.legal_rate.prepare import LegalRateJob, prepare_job
from tasks.models.legal_rate.results import compute
from tasks.models.shared import article_24, markets
from tasks.models.shared.article_24.dated import DATED_YIELDS

MODEL: Model[LegalRateScenario, LegalRateJob] = Model(
    LegalRateScenario,
    sources=lambda scenario: (
        article_24.sources(scenario.legal_rate) | markets.sources(scenario.market)
    ),
    prepare=prepare_job,
    compute=compute,
    presentation=PRESENTATION,
    metrics=METRICS,
    following=Following(DATED_YIELDS, keys=("years.last", "valuation_year")),
    usual_keys=(
        "years.first",
        "years.last",
        "legal_rate.yields",
        "legal_rate.floor",
        "legal_rate.cap",
    ),
)
