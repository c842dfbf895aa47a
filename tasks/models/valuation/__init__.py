"""The `valuation` model: a Swiss fund's actuarial balance sheet, from its people."""

from schemas.scenarios.valuation import ValuationScenario
from tasks.models.base import Model
from tasks.models.valuation.charts import PRESENTATION
from tasks.models.valuation.inputs import sources
from tasks.models.valuation.metrics import METRICS
from tasks.models.valuation.prepare import ValuationJob, prepare
from tasks.models.valuation.results import compute
from tasks.models.valuation.roll_forward import ROLL_FORWARD

MODEL: Model[ValuationScenario, ValuationJob] = Model(
    ValuationScenario,
    sources,
    prepare,
    compute,
    presentation=PRESENTATION,
    metrics=METRICS,
    usual_keys=(
        "year",
        "members",
        "pensioners",
        "fund.assets",
        "fund.technical_rate",
        "fund.conversion_rate",
        "expected_return",
    ),
    roll_forward=ROLL_FORWARD,
)
