"""The scenario key `currency`, which becomes the unit of any model's money."""

from collections.abc import Mapping
from dataclasses import replace

from schemas.errors import InputError
from schemas.metrics import Metric
from schemas.notes import Kind, Note, note
from schemas.run import Results
from schemas.scenarios.base import Scenario


def currency_notes(metrics: Mapping[str, Metric], scenario: Scenario) -> list[Note]:
    """A note if `currency` has no money to label. Raises InputError if the money has another."""
    if scenario.currency is None or not metrics:
        return []
    money = [metric for metric in metrics.values() if metric.unit.is_money]
    for metric in money:
        if metric.currency not in (None, scenario.currency):
            raise InputError(
                f"currency: found {scenario.currency}, but the {scenario.model} model computes "
                f"in {metric.currency} and converts nothing; remove the key"
            )
    if money:
        return []
    return [
        note(
            Kind.UNUSED,
            "currency_without_money",
            "currency",
            "`currency` is not used, since no figure of this run is money.",
        )
    ]


def in_currency(results: Results, scenario: Scenario) -> Results:
    """The results with the scenario's currency on each metric of money."""
    if scenario.currency is None:
        return results
    notes = currency_notes(results.metrics, scenario)
    metrics = {
        name: replace(metric, currency=scenario.currency) if metric.unit.is_money else metric
        for name, metric in results.metrics.items()
    }
    return replace(results, metrics=metrics, notes=[*results.notes, *notes])
