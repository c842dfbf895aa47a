"""From a `savings` scenario and its table to the engine's arguments."""

from dataclasses import dataclass

from schemas.scenarios.savings import SavingsScenario
from tasks.models.savings import checks

from schemas.notes import Note
from tasks.engines.arrays import Array
from tasks.models.base import Inputs


@dataclass(frozen=True)
class Account:
    """A savings account that is ready to compute."""

    years: list[int]
    deposits: Array
    interest: float
    notes: list[Note]


def prepare_account(scenario: SavingsScenario, inputs: Inputs) -> Account:
    """The account of a scenario, once its deposits are known to be complete."""
    checks.require_every_year(inputs["deposits"])
    rows = inputs["deposits"].table.sort("year")
    return Account(
        years=rows["year"].to_list(),
        deposits=rows["deposit"].to_numpy(),
        interest=scenario.interest,
        notes=list(checks.interest_notes(scenario.interest)),
    )
