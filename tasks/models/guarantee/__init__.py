"""The `guarantee` model: on a career of unit premiums, or on a plan's members."""

from schemas.run import Results
from schemas.scenarios.guarantee import GuaranteeScenario
from tasks.ingest.sources import Source
from tasks.models.base import Inputs, Model, unused
from tasks.models.execution import Execution
from tasks.models.guarantee import career, plan, results
from tasks.models.guarantee.charts import PRESENTATION
from tasks.models.guarantee.inputs import READERS, SOURCES
from tasks.models.shared import article_24
from tasks.models.shared.life_tables import basis as mortality

Job = career.Job | plan.Job


def _sources(scenario: GuaranteeScenario) -> dict[str, Source]:
    stated = {
        key: Source(path, reader)
        for key, reader in READERS.items()
        if (path := getattr(scenario, key))
    }
    if scenario.mortality:
        stated |= mortality.sources(scenario.mortality)
    return article_24.sources(scenario.legal_rate) | (SOURCES if scenario.members else {}) | stated


def _prepare(scenario: GuaranteeScenario, inputs: Inputs) -> Job:
    job = plan.prepare(scenario, inputs) if scenario.members else career.prepare(scenario, inputs)
    if scenario.plan.vehicle == "branch21":
        keys = ("allocation", "bond_maturity")
        job.notes.extend(unused("an insurer invests", scenario.plan, keys, "plan."))
    return job


def _compute(job: Job, execution: Execution) -> Results:
    return (
        results.compute(job, execution)
        if isinstance(job, plan.Job)
        else career.compute(job, execution)
    )


MODEL: Model[GuaranteeScenario, Job] = Model(
    GuaranteeScenario, _sources, _prepare, _compute, presentation=PRESENTATION
)
