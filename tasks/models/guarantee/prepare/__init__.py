"""Turning a `guarantee` scenario and its tables into the engine's arguments."""

from schemas.scenarios.guarantee import GuaranteeScenario
from tasks.models.base import Inputs
from tasks.models.guarantee.prepare.career import CareerJob, prepare_career
from tasks.models.guarantee.prepare.plan import PlanJob, prepare_plan

GuaranteeJob = CareerJob | PlanJob


def prepare_job(scenario: GuaranteeScenario, inputs: Inputs) -> GuaranteeJob:
    """The job of valuing a plan if the scenario has members, and otherwise a career."""
    return prepare_plan(scenario, inputs) if scenario.members else prepare_career(scenario, inputs)
