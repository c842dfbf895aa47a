"""The returns of a recovery run, with any further classes of assets and stated shocks."""

from collections.abc import Iterator, Mapping

import numpy as np

from schemas.errors import InputError
from schemas.notes import Kind, Note, note
from schemas.scenarios.asset_classes import FURTHER_CLASSES, FurtherClass, WideMarket
from schemas.scenarios.fields import entry_of
from schemas.scenarios.recovery import RecoveryScenario
from tasks.engines.arrays import Array
from tasks.engines.asset_classes import Diversified, Holding, equity_rate_correlation, loadings
from tasks.engines.returns import Invested, Returns
from tasks.models.base import Inputs, unused_without
from tasks.models.shared import markets


def investment(scenario: RecoveryScenario, years: range, inputs: Inputs) -> markets.Investment:
    """The investment returns that a scenario states for `years`."""
    notes: list[Note] = []

    def widened(core: Invested) -> Returns:
        market, allocation = scenario.market, scenario.allocation
        if market is None or allocation is None or not (allocation.further or market.shocks):
            return core
        shares, classes = allocation.further, market.classes or {}
        shocks: dict[int, dict[str, float]] = {}
        for name, by_year in (market.shocks or {}).items():
            if not getattr(allocation, name):
                notes.extend(unused_without(f"allocation.{name}", [f"market.shocks.{name}"]))
            for number, year in enumerate(scenario.years.range):
                shocks.setdefault(number, {})[name] = entry_of(by_year, year) or 0.0
        holdings = [
            Holding(
                name=name,
                share=share,
                premium=classes[name].premium,
                volatility=classes[name].volatility,
                stream=FURTHER_CLASSES.index(name),
            )
            for name, share in shares.items()
        ]
        weights = loadings(_correlations(market, shares, equity_rate_correlation(core.market)))
        if weights is None:
            raise InputError(
                "market.classes: no returns can have all these correlations at once; bring them "
                "nearer to 0, or state those that are left out"
            )
        notes.extend(_independent(market, shares))
        return Diversified(core, holdings, weights, shocks)

    found = markets.investment(scenario, years, inputs=inputs, currency="CHF", widened=widened)
    return found._replace(notes=found.notes + notes)


def _correlations(market: WideMarket, held: Mapping[FurtherClass, float], equity: float) -> Array:
    """The correlations of the shocks of the short rate, of equity and of each class held."""
    names = ["short_rate", "equity", *held]
    matrix = np.eye(len(names))
    matrix[0, 1] = matrix[1, 0] = equity
    for name in held:
        for other, correlation in (market.classes or {})[name].correlations.items():
            if other in names:
                row, column = names.index(name), names.index(other)
                matrix[row, column] = matrix[column, row] = correlation
    return matrix


def _independent(market: WideMarket, held: Mapping[FurtherClass, float]) -> Iterator[Note]:
    """A note on each risky class whose correlation with equity is left at 0."""
    for name in held:
        each = (market.classes or {})[name]
        if market.equity and each.volatility and "equity" not in each.correlations:
            yield note(
                Kind.ASSUMPTION,
                "class_independent_of_equity",
                f"market.classes.{name}",
                "{name} has no stated correlation with equity, so it is taken as 0. That "
                "understates the risk if both fall together.",
                name=name,
            )
