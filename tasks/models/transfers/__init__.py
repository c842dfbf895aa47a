"""The `transfers` model: the money that a Swiss fund moves between actives and pensioners."""

from schemas.scenarios.transfers import TransfersScenario
from tasks.models.base import Model
from tasks.models.transfers.charts import PRESENTATION
from tasks.models.transfers.inputs import sources
from tasks.models.transfers.metrics import METRICS
from tasks.models.transfers.prepare import TransfersJob, prepare
from tasks.models.transfers.results import compute

MODEL: Model[TransfersScenario, TransfersJob] = Model(
    TransfersScenario,
    sources,
    prepare,
    compute,
    presentation=PRESENTATION,
    metrics=METRICS,
    usual_keys=("accounts", "members", "retirees", "technical_rate"),
)
