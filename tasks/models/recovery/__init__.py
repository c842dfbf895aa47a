"""The `recovery` model: whether a Swiss fund's recovery plan works, and who pays for it."""

from schemas.scenarios.recovery import RecoveryScenario
from tasks.models.base import Model
from tasks.models.recovery.charts import PRESENTATION
from tasks.models.recovery.inputs import sources
from tasks.models.recovery.metrics import METRICS
from tasks.models.recovery.prepare import RecoveryJob, prepare
from tasks.models.recovery.results import compute
from tasks.models.recovery.roll_forward import ROLL_FORWARD

MODEL: Model[RecoveryScenario, RecoveryJob] = Model(
    RecoveryScenario,
    sources,
    prepare,
    compute,
    presentation=PRESENTATION,
    metrics=METRICS,
    usual_keys=(
        "expected_return",
        "volatility",
        "fund.assets",
        "fund.technical_rate",
        "measures.employer_contribution",
        "measures.member_contribution",
        "measures.credited_rate",
    ),
    roll_forward=ROLL_FORWARD,
)
