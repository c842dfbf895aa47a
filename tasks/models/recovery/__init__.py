"""The `recovery` model: will a Swiss fund's plan work, and who pays for it?"""

from schemas.scenarios.recovery import RecoveryScenario
from tasks.ingest.sources import Source
from tasks.models.base import Inputs, Model
from tasks.models.recovery import assembly, results
from tasks.models.recovery.charts import PRESENTATION
from tasks.models.recovery.inputs import LAW
from tasks.models.recovery.law import Review
from tasks.models.shared.life_tables import basis as mortality
from tasks.models.shared.markets import investment

_USUAL_PERIOD = 7


def _sources(scenario: RecoveryScenario) -> dict[str, Source]:
    table = scenario.mortality or assembly.life_table(scenario)
    return {"law": LAW} | (mortality.sources(table) if table else {})


def _prepare(scenario: RecoveryScenario, inputs: Inputs) -> results.Job:
    years, reserve = scenario.years.range, scenario.fluctuation_reserve
    # The required return on the last day looks one year further.
    ahead = range(years[0], years[0] + max(len(years), reserve.years) + 1)
    plan, warnings = assembly.plan(scenario, ahead, inputs)
    invested = investment(scenario, ahead)
    review = Review(scenario, plan, invested, inputs["law"].table)
    period = scenario.recovery_period or min(_USUAL_PERIOD, len(years))
    if not scenario.recovery_period and period < _USUAL_PERIOD:
        warnings.append(f"recovery_period is taken as the run's {period} years, not the usual 7.")
    warnings += invested.notes + review.warnings()
    return results.Job(plan, years, period, invested, reserve, warnings)


MODEL: Model[RecoveryScenario, results.Job] = Model(
    RecoveryScenario, _sources, _prepare, results.compute, presentation=PRESENTATION
)
