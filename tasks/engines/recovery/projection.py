"""A plan from year to year, on every path at once."""

from collections.abc import Iterable, Iterator
from itertools import islice, repeat
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tasks.engines.arrays import Array, Figure
from tasks.engines.recovery.accounts import Accounts
from tasks.engines.recovery.plan import Plan, Sheet

# A coverage ratio that reaches its mark but for rounding noise has reached it.
_TIE = 1e-12
_RETURNS_TRIED = (-0.5, 1.0)


class Close(NamedTuple):
    """A 31 December: the year that it ends, if any, and the accounts of the next."""

    sheet: Sheet
    recovered: NDArray[np.bool_]
    ended: Accounts | None
    investment_return: Figure
    coming: Accounts


def coverage_ratio(sheet: Sheet) -> Figure:
    """Art. 44 OPP 2."""
    return sheet.available / sheet.liabilities


def required_return(accounts: Accounts) -> Figure:
    """Section 5: the return that holds the deficit through the year."""
    return accounts.need / accounts.opening.available


def is_covered(sheet: Sheet) -> NDArray[np.bool_]:
    """Without the employer's waiver."""
    return np.atleast_1d(sheet.assets >= sheet.liabilities * (1 - _TIE))


def project(plan: Plan, growth: Iterable[Array]) -> Iterator[Close]:
    """From the opening balance on. The plan's last year serves only as the one to come."""
    sheet, factors, first = plan.opening, iter(growth), plan.years[0]
    # A fund that a new technical rate uncovers on its first day has still to recover.
    revaluation = Accounts(plan, first, first.usual, sheet).revaluation
    recovered = is_covered(sheet._replace(assets=sheet.assets - max(float(revaluation), 0)))
    on = [np.zeros(1, bool) for _ in plan.stages]
    ended: Accounts | None = None
    earned: Figure = 0.0
    for year in plan.years:
        if ended:
            # A fund that has run out of assets has nothing to invest.
            earned = np.maximum(sheet.available, 0) * (next(factors) - 1)
            sheet = _close(ended, earned)
            recovered = recovered | is_covered(sheet)
        if plan.stages:
            ratio = coverage_ratio(sheet) + _TIE
            on = [
                (ratio < below) | (was_on & (ratio < until))
                for was_on, (below, until) in zip(on, plan.stages, strict=True)
            ]
        coming = Accounts(plan, year, year.terms(sum(stage.astype(np.intp) for stage in on)), sheet)
        yield Close(sheet, recovered, ended, earned, coming)
        ended = coming


def _close(accounts: Accounts, earned: Figure) -> Sheet:
    """Art. 65e LPP and 44a OPP 2: a waiver fills at most the deficit, and ends whole with it."""
    opening = accounts.opening
    assets = opening.assets + earned + accounts.net_cash_flow
    sheet = Sheet(assets, opening.waived_reserve, *accounts.closing_liabilities)
    if not accounts.year.waiver and not np.any(opening.waived_reserve):
        return sheet
    deposit = np.clip(sheet.liabilities - sheet.available, 0, accounts.year.waiver)
    return sheet._replace(
        waived_reserve=np.where(is_covered(sheet), 0.0, opening.waived_reserve + deposit)
    )


def return_to_recover(plan: Plan, years: int) -> float | None:
    """The lowest constant return that closes the deficit within so many years.

    Stages make the outcome jump, so trial returns run as paths, on an ever finer grid.
    """
    low, high = _RETURNS_TRIED
    for _ in range(5):
        trials = np.linspace(low, high, 301)
        *_earlier, last = islice(project(plan, repeat(1 + trials)), years + 1)
        first = int(last.recovered.argmax())
        if not first:
            return None
        low, high = trials[first - 1], trials[first]
    return float(high)


def reserve_needed(plan: Plan, growth: Iterable[Array], years: int) -> Array:
    """On each path, the opening surplus that keeps the fund covered with no measure."""
    bare, factors = plan.without_measures(), iter(growth)
    compound, flows, needed = np.ones(1), np.zeros(1), np.full(1, bare.opening.liabilities)
    # With no measure to switch, the flows and the liabilities do not depend on the return.
    for close in islice(project(bare, repeat(np.ones(1))), years):
        compound = compound * next(factors)
        flows = flows + close.coming.net_cash_flow / compound
        needed = np.maximum(needed, sum(close.coming.closing_liabilities) / compound - flows)
    return np.asarray(needed - bare.opening.liabilities)
