"""The `avs` model: contributions, old-age pensions and the account."""

from schemas.scenarios.avs import AvsScenario
from tasks.models.avs.charts import PRESENTATION
from tasks.models.avs.inputs import sources
from tasks.models.avs.metrics import metrics
from tasks.models.avs.prepare import AvsJob, prepare
from tasks.models.avs.results import compute
from tasks.models.avs.roll_forward import ROLL_FORWARD
from tasks.models.base import Model
from tasks.models.dated import Following
from tasks.models.shared.population.dated import DATED_POPULATION

MODEL: Model[AvsScenario, AvsJob] = Model(
    AvsScenario,
    sources,
    prepare,
    compute,
    presentation=PRESENTATION,
    metrics=metrics(None),
    following=Following(DATED_POPULATION),
    usual_keys=(
        "years.last",
        "economy.wage_growth",
        "economy.inflation",
        "law.contribution_rate",
        "account.vat_rise",
        "population.scenario",
    ),
    roll_forward=ROLL_FORWARD,
)
