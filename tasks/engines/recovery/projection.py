"""The projection of a fund's balance sheet from year to year, on every path at once."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import islice, repeat

import numpy as np
from numpy.typing import NDArray

from tasks.engines.arrays import Array, Figure, total
from tasks.engines.recovery.accounts import Accounts
from tasks.engines.recovery.plan import BalanceSheet, Plan, PlanYear
from tasks.engines.recovery.provisions import RATE_CUT
from tasks.engines.valuation import key_figures

# A coverage ratio that reaches its mark but for rounding noise has reached it.
_TIE = 1e-12
_RETURNS_TRIED = (-0.5, 1.0)
# Each grid is 100 times finer than the last, so the fifth has steps of 0.00000000005.
_TRIALS, _REFINEMENTS = 301, 5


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


def target_return(accounts: Accounts) -> Figure:
    """The Sollrendite: the return with which the coverage ratio stays as it is for a year."""
    return key_figures.target_return(
        assets=accounts.opening.available,
        liabilities=accounts.opening_liabilities,
        next_liabilities=total(accounts.moved.closing),
        cash_flow=accounts.net_cash_flow,
    )


def covers(assets: Figure, liabilities: Figure) -> NDArray[np.bool_]:
    """Whether the assets meet the liabilities, by [path]."""
    return np.atleast_1d(assets >= liabilities * (1 - _TIE))


def is_covered(sheet: BalanceSheet) -> NDArray[np.bool_]:
    """Whether each path's assets meet its liabilities without the waiver (art. 44a OPP 2)."""
    return covers(sheet.assets, sheet.liabilities)


def project(plan: Plan, growth: Iterable[Array]) -> Iterator[YearEnd]:
    """The fund on each 31 December, from the opening balance on (section 8).

    `growth` gives 1 + the return, by [path], for each year. The plan's last year is not closed:
    it serves only as the last `next_year`.
    """
    sheet, factors = plan.opening, iter(growth)
    on = [np.zeros(1, bool) for _ in plan.stages]
    past_year: Accounts | None = None
    income: Figure = 0.0
    recovered = np.zeros(1, bool)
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
        next_year = _accounts(plan, year, sheet, sum(stage.astype(np.intp) for stage in on))
        if not past_year:
            recovered = _opens_covered(next_year)
        yield YearEnd(
            sheet=sheet,
            recovered=recovered,
            past_year=past_year,
            investment_income=income,
            next_year=next_year,
        )
        past_year = next_year


def _accounts(
    plan: Plan, year: PlanYear, sheet: BalanceSheet, stages_on: NDArray[np.intp] | int
) -> Accounts:
    """The accounts of a year, at the rates that the last closing coverage ratio decides."""
    usual, policy_rate = year.usual, None
    if plan.interest_policy:
        policy_rate = plan.interest_policy.rate(usual.credited_rate, coverage_ratio(sheet) + _TIE)
        usual = usual._replace(credited_rate=policy_rate)
    regime = year.regime(stages_on, policy_rate)
    return Accounts(plan=plan, year=year, regime=regime, usual=usual, opening=sheet)


def _opens_covered(first: Accounts) -> NDArray[np.bool_]:
    """Whether a fund is covered at the opening, and still is at the first year's technical rate."""
    sheet = first.opening
    unprovided = first.moved.revaluation - sheet.provisions_by_name.get(RATE_CUT, 0.0)
    return is_covered(replace(sheet, assets=sheet.assets - np.maximum(unprovided, 0)))


def _closing_sheet(accounts: Accounts, investment_income: Figure) -> BalanceSheet:
    """The balance sheet at the end of a year, once its investment income is known.

    A waiver fills at most the deficit, and ends whole with it (art. 65e LPP, art. 44a OPP 2).
    """
    opening, moved = accounts.opening, accounts.moved
    sheet = BalanceSheet(
        assets=opening.assets + investment_income + accounts.net_cash_flow,
        waived_reserve=opening.waived_reserve,
        active_capital=moved.closing.active_capital,
        pensioner_capital=moved.closing.pensioner_capital,
        provisions_by_name=moved.provisions,
        book=moved.book,
    )
    if not accounts.year.waiver and not np.any(opening.waived_reserve):
        return sheet
    deposit = np.clip(sheet.liabilities - sheet.available, 0, accounts.year.waiver)
    return replace(
        sheet, waived_reserve=np.where(is_covered(sheet), 0.0, opening.waived_reserve + deposit)
    )


def return_to_recover(plan: Plan, years: int) -> float | None:
    """The constant return with which the fund is covered at the end of `years` (after section 5).

    It is None if that lies outside -50% to 100%, or the fund opens covered. Stages make the
    outcome jump: a lower return may do, by keeping them on for longer. So this is the return above
    the highest one that fails, and trial returns run as paths, on an ever finer grid.
    """
    if next(project(plan, [])).recovered.all():
        return None
    low, high = _RETURNS_TRIED
    for _ in range(_REFINEMENTS):
        trials = np.linspace(low, high, _TRIALS)
        [last] = islice(project(plan, repeat(1 + trials)), years, years + 1)
        failing = np.flatnonzero(~is_covered(last.sheet))
        if not len(failing) or failing[-1] == _TRIALS - 1:
            return None
        # The next grid reaches past the first success, in case a failure hides just beyond it.
        low, found = trials[failing[-1]], trials[failing[-1] + 1]
        high = trials[min(failing[-1] + 3, _TRIALS - 1)]
    return float(found)


def reserve_needed(plan: Plan, growth: Iterable[Array], years: int) -> Array:
    """The opening surplus, by [path], that keeps the fund covered for `years` with no measure.

    A percentile of it is the target of the value fluctuation reserve (art. 48e OPP 2). The
    members get the fund's base rate, whatever its interest policy.
    """
    bare, factors = replace(plan.without_measures(), interest_policy=None), iter(growth)
    compound, flows, needed = np.ones(1), np.zeros(1), np.full(1, bare.opening.liabilities)
    # With no measure to switch, the flows and the liabilities do not depend on the return.
    for end in islice(project(bare, repeat(np.ones(1))), years):
        compound = compound * next(factors)
        flows = flows + end.next_year.net_cash_flow / compound
        needed = np.maximum(needed, sum(end.next_year.moved.closing) / compound - flows)
    return np.asarray(needed - bare.opening.liabilities)
