"""The projection of a fund's balance sheet from year to year, on every path at once."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import islice, repeat

import numpy as np
from numpy.typing import NDArray

from tasks.engines.arrays import Array, Figure
from tasks.engines.recovery.accounts import Accounts
from tasks.engines.recovery.plan import BalanceSheet, Plan

# A coverage ratio that reaches its mark but for rounding noise has reached it.
_TIE = 1e-12
_RETURNS_TRIED = (-0.5, 1.0)


@dataclass(frozen=True, kw_only=True)
class YearEnd:
    """A fund's state on one 31 December.

    Attributes:
        recovered: Whether each path has been covered by now, without the employer's waiver.
        past_year: The accounts of the year that ends, or None at the opening balance.
        investment_income: The amount that the assets earned in that year.
        next_year: The accounts of the year that starts.
    """

    sheet: BalanceSheet
    recovered: NDArray[np.bool_]
    past_year: Accounts | None
    investment_income: Figure
    next_year: Accounts


def coverage_ratio(sheet: BalanceSheet) -> Figure:
    """The available assets over the liabilities: Vv / Vk (section 3; art. 44 OPP 2)."""
    return sheet.available / sheet.liabilities


def required_return(accounts: Accounts) -> Figure:
    """The return on the assets with which the deficit stays as it is for a year (section 5)."""
    return accounts.required_income / accounts.opening.available


def is_covered(sheet: BalanceSheet) -> NDArray[np.bool_]:
    """Whether each path's assets meet its liabilities without the waiver (art. 44a OPP 2)."""
    return np.atleast_1d(sheet.assets >= sheet.liabilities * (1 - _TIE))


def project(plan: Plan, growth: Iterable[Array]) -> Iterator[YearEnd]:
    """The fund on each 31 December, from the opening balance on (section 8).

    `growth` gives 1 + the return, by [path], for each year. The plan's last year is not closed:
    it serves only as the last `next_year`.
    """
    sheet, factors, first = plan.opening, iter(growth), plan.years[0]
    # A fund that a new technical rate uncovers on its first day has still to recover.
    revaluation = Accounts(plan=plan, year=first, regime=first.usual, opening=sheet).revaluation
    recovered = is_covered(replace(sheet, assets=sheet.assets - max(float(revaluation), 0)))
    on = [np.zeros(1, bool) for _ in plan.stages]
    past_year: Accounts | None = None
    income: Figure = 0.0
    for year in plan.years:
        if past_year:
            # A fund that has run out of assets has nothing to invest.
            income = np.maximum(sheet.available, 0) * (next(factors) - 1)
            sheet = _closing_sheet(past_year, income)
            recovered = recovered | is_covered(sheet)
        if plan.stages:
            ratio = coverage_ratio(sheet) + _TIE
            on = [
                (ratio < stage.below) | (was_on & (ratio < stage.until))
                for was_on, stage in zip(on, plan.stages, strict=True)
            ]
        regime = year.regime(sum(stage.astype(np.intp) for stage in on))
        next_year = Accounts(plan=plan, year=year, regime=regime, opening=sheet)
        yield YearEnd(
            sheet=sheet,
            recovered=recovered,
            past_year=past_year,
            investment_income=income,
            next_year=next_year,
        )
        past_year = next_year


def _closing_sheet(accounts: Accounts, investment_income: Figure) -> BalanceSheet:
    """The balance sheet at the end of a year, once its investment income is known.

    A waiver fills at most the deficit, and ends whole with it (art. 65e LPP, art. 44a OPP 2).
    """
    opening, liabilities = accounts.opening, accounts.closing_liabilities
    sheet = BalanceSheet(
        assets=opening.assets + investment_income + accounts.net_cash_flow,
        waived_reserve=opening.waived_reserve,
        active_capital=liabilities.active_capital,
        pensioner_capital=liabilities.pensioner_capital,
        provisions=liabilities.provisions,
    )
    if not accounts.year.waiver and not np.any(opening.waived_reserve):
        return sheet
    deposit = np.clip(sheet.liabilities - sheet.available, 0, accounts.year.waiver)
    return replace(
        sheet, waived_reserve=np.where(is_covered(sheet), 0.0, opening.waived_reserve + deposit)
    )


def return_to_recover(plan: Plan, years: int) -> float | None:
    """The lowest constant return that closes the deficit within `years` (after section 5).

    It is None if that lies outside -50% to 100%, or the fund opens covered. Stages make the
    outcome jump, so trial returns run as paths, on an ever finer grid.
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
    """The opening surplus, by [path], that keeps the fund covered for `years` with no measure.

    A percentile of it is the target of the value fluctuation reserve (art. 48e OPP 2).
    """
    bare, factors = plan.without_measures(), iter(growth)
    compound, flows, needed = np.ones(1), np.zeros(1), np.full(1, bare.opening.liabilities)
    # With no measure to switch, the flows and the liabilities do not depend on the return.
    for end in islice(project(bare, repeat(np.ones(1))), years):
        compound = compound * next(factors)
        flows = flows + end.next_year.net_cash_flow / compound
        needed = np.maximum(needed, sum(end.next_year.closing_liabilities) / compound - flows)
    return np.asarray(needed - bare.opening.liabilities)
