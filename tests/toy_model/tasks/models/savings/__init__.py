"""The `savings` model: the smallest example of a model's folder."""

from schemas.scenarios.savings import SavingsScenario
from tasks.models.savings.charts import PRESENTATION
from tasks.models.savings.inputs import sources
from tasks.models.savings.metrics import METRICS
from tasks.models.savings.prepare import Account, prepare_account
from tasks.models.savings.results import compute

from tasks.models.base import Model

MODEL: Model[SavingsScenario, Account] = Model(
    SavingsScenario,
    sources=sources,
    prepare=prepare_account,
    compute=compute,
    presentation=PRESENTATION,
    metrics=METRICS,
)
