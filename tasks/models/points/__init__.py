"""The `points` model: the yield that a French points scheme can afford, now and in later years."""

from schemas.scenarios.points import PointsScenario
from tasks.models.base import Model
from tasks.models.points import inputs, prepare, results
from tasks.models.points.charts import PRESENTATION
from tasks.models.points.metrics import metrics
from tasks.models.points.roll_forward import ROLL_FORWARD

MODEL: Model[PointsScenario, prepare.PreparedScheme] = Model(
    PointsScenario,
    sources=inputs.sources,
    prepare=prepare.prepare,
    compute=results.compute,
    presentation=PRESENTATION,
    metrics=metrics(None),
    usual_keys=(
        "year",
        "members",
        "scheme.purchase_price",
        "scheme.service_value",
        "scheme.interest",
        "projection.rule",
    ),
    roll_forward=ROLL_FORWARD,
)
