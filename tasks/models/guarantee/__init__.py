"""The `guarantee` model: on a career of unit premiums, or on a plan's members."""

from schemas.scenarios.guarantee import GuaranteeScenario
from tasks.models.base import Model
from tasks.models.dated import Following
from tasks.models.guarantee.charts import PRESENTATION
from tasks.models.guarantee.ias19.metrics import IAS19_METRICS
from tasks.models.guarantee.inputs import sources
from tasks.models.guarantee.metrics import PLAN_METRICS
from tasks.models.guarantee.prepare import GuaranteeJob, prepare_job
from tasks.models.guarantee.results import compute
from tasks.models.guarantee.roll_forward import ROLL_FORWARD
from tasks.models.shared.article_24.dated import DATED_YIELDS

MODEL: Model[GuaranteeScenario, GuaranteeJob] = Model(
    GuaranteeScenario,
    sources=sources,
    prepare=prepare_job,
    compute=compute,
    presentation=PRESENTATION,
    metrics=PLAN_METRICS | IAS19_METRICS,
    following=Following(DATED_YIELDS, keys=("years.last", "valuation_year", "career.start")),
    usual_keys=(
        "members",
        "valuation_year",
        "salary_growth",
        "plan.vehicle",
        "plan.method",
        "plan.employer_rate",
        "plan.credited_rate",
        "legal_rate.fixed",
    ),
    roll_forward=ROLL_FORWARD,
)
