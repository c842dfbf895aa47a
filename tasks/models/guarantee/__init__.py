"""The `guarantee` model: on a career of unit premiums, or on a plan's members."""

from schemas.guarantee import GuaranteeScenario
from schemas.run import Results
from tasks.ingest.members import READERS, SOURCES
from tasks.ingest.sources import Source
from tasks.models import article_24, mortality
from tasks.models.base import Inputs, Machine, Model, unused
from tasks.models.guarantee import career, plan, results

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
        job.warnings.extend(unused("an insurer invests", scenario.plan, keys, "plan."))
    return job


def _compute(job: Job, machine: Machine) -> Results:
    return (
        results.compute(job, machine) if isinstance(job, plan.Job) else career.compute(job, machine)
    )


MODEL: Model[GuaranteeScenario, Job] = Model(GuaranteeScenario, _sources, _prepare, _compute)
