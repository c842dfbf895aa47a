"""The `account` and `simulation` sections, as the engines' arguments."""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from schemas.errors import InputError, spans
from schemas.notes import Kind, Note, note
from schemas.scenarios.avs_account import Account, AvsSimulation
from schemas.scenarios.base import Simulation
from schemas.scenarios.fields import in_force, required
from tasks.engines.arrays import Array
from tasks.engines.avs.account import AccountRates, Stabiliser, collected_vat_rate
from tasks.engines.avs.projection import Opening
from tasks.engines.avs.spending import Spending
from tasks.engines.dynamics import RETURN, Dynamics
from tasks.models.avs.law import Law
from tasks.models.avs.tables import Parameters
from tasks.models.base import Inputs

FACTORS = ("inflation", "wages", "return")
# Assumed: an unexplained trend goes on for as long as it was measured.
_DRIFT_YEARS = 10


class SpendingBase(NamedTuple):
    """One year's other expenditure by part, and what moves widows' pensions beside their drivers.

    `widows_drift` is a factor by year, and `survivor_years` the limit by year of the death.
    """

    year: int
    amounts: Spending
    widows_drift: Mapping[int, float]
    survivor_years: Mapping[int, float]


class Uncertainty(NamedTuple):
    """What a simulation draws: its size, its dynamics, and each population's probability."""

    simulation: Simulation
    dynamics: Dynamics
    weights: Array


def opening(account: Account, law: Law, years: range, inputs: Inputs) -> Opening:
    """The account's opening figures, and its rates up to the last of the results' `years`."""
    closed: dict[int, dict[str, float]] = {}
    if account.published:
        rows = inputs["account.published"].table.select("year", "line", "million_chf").rows()
        for year, line, millions in rows:
            if year <= account.year:
                closed.setdefault(year, {})[line] = millions * 1e6
    projected = range(account.year + 1, years.stop)
    rates = {year: _rates(account, law, year) for year in (*sorted(closed), *projected)}
    return Opening(
        year=account.year,
        fund=account.fund,
        receivables=account.receivables or 0,
        vat_base=account.vat_base,
        vat_base_year=account.vat_base_year or account.year,
        vat_first_year=_vat_first_year(account),
        other_revenue=account.other_revenue,
        other_share=account.other_expenditure,
        rates=rates,
        closed=closed,
        stabiliser=_stabiliser(account, rates),
    )


def _vat_first_year(account: Account) -> float:
    """The share of a change of VAT that its first year collects."""
    return 1.0 if account.vat_first_year is None else account.vat_first_year


def _vat_rate(account: Account, year: int) -> float:
    """The points of VAT in force in a year, with a rise that spares the reduced rate cut to fit."""
    rate = required("account.vat_rate", account.vat_rate, year)
    if rise := in_force(account.vat_rise, year):
        rate += rise * (account.vat_rise_yield or 0)
    if rate < 0:
        raise InputError("account.vat_rate: found a negative rate; write zero or more")
    return rate


def _rates(account: Account, law: Law, year: int) -> AccountRates:
    """The rates of one year. A closed year has its published income, and so needs no return."""
    returns = interest = from_ai = 0.0
    if year > account.year and account.fund_return:
        returns = interest = required("account.fund_return", account.fund_return, year)
    elif year > account.year:
        returns = interest = required("account.asset_return", account.asset_return or {}, year)
        if account.debt_interest:
            interest = required("account.debt_interest", account.debt_interest, year)
        if account.ai_debt:
            from_ai = required("account.ai_interest", account.ai_interest or {}, year)

    def ai_debt(at: int) -> float:
        return required("account.ai_debt", account.ai_debt, at) if account.ai_debt else 0

    vat_rate = _vat_rate(account, year)
    last_vat_rate = _vat_rate(account, year - 1) if year > min(account.vat_rate) else vat_rate
    return AccountRates(
        contribution_rate=law.value("contribution_rate", year),
        federal_share=law.value("federal_share", year),
        vat_rate=float(collected_vat_rate(vat_rate, last_vat_rate, _vat_first_year(account))),
        asset_return=returns,
        debt_interest=interest,
        ai_interest=from_ai,
        opening_ai_debt=ai_debt(year - 1) if year > account.year else 0,
        ai_debt=ai_debt(year),
        whole_fund=bool(account.fund_return),
    )


def _stabiliser(account: Account, rates: Mapping[int, AccountRates]) -> Stabiliser | None:
    """The rule that raises rates when the fund is low, if the scenario has one."""
    if not (rule := account.stabiliser) or rule.first_year > max(rates, default=0):
        return None
    if rule.contribution_rate and any(each.contribution_rate == 0 for each in rates.values()):
        raise InputError(
            "account.stabiliser.contribution_rate: it scales the contributions, and there are "
            "none; write a law.contribution_rate above 0%"
        )
    return Stabiliser(
        first_year=rule.first_year,
        below=rule.below,
        lifted_above=rule.lifted_above or math.inf,
        steps=rule.steps,
        contribution_rate=rule.contribution_rate or 0,
        vat_rate=rule.vat_rate or 0,
    )


def spending_base(account: Account, law: Law, years: range) -> SpendingBase | None:
    """Other expenditure by part, unless the scenario states it as a share of old-age pensions."""
    if account.other_expenditure is not None or not (parts := account.spending):
        return None
    years = range(years.start, max(years.stop, parts.year + 1))
    drift = 1 + (parts.widows_drift or 0)
    limits = {year: in_force(law.section.survivor_years, year) for year in years}
    return SpendingBase(
        year=parts.year,
        amounts=Spending(*(getattr(parts, name) for name in Spending._fields)),
        widows_drift={year: drift ** min(year - parts.year, _DRIFT_YEARS) for year in years},
        survivor_years={year: limit for year, limit in limits.items() if limit is not None},
    )


def uncertainty(section: AvsSimulation, inputs: Inputs) -> Uncertainty:
    """The fitted dynamics, with the scenario's changes to their volatilities."""
    fitted = Parameters(inputs["simulation.dynamics"])
    persistence, correlation = (
        np.array([fitted.values(f"{name}_{factor}")[0] for factor in FACTORS])
        for name in ("persistence", "correlation")
    )
    volatility = np.array([fitted.one(f"volatility_{factor}") for factor in FACTORS])
    if section.return_volatility is not None:
        volatility[RETURN] = section.return_volatility
    shocks = section.volatility * volatility[:, None] * np.linalg.cholesky(correlation)
    return Uncertainty(
        simulation=Simulation(paths=section.paths, seed=section.seed),
        dynamics=Dynamics(persistence=persistence, shocks=shocks),
        weights=np.array(list((section.populations or {"": 1.0}).values())),
    )


def notes(opening: Opening, base: SpendingBase | None, years: range) -> Iterator[Note]:
    """Notes on the closed years, and on what the account leaves out."""
    if missing := [year for year in years if year not in opening.rates]:
        yield note(
            Kind.LIMIT,
            "avs_account_opens_later",
            "account.year",
            "No account up to {year}: it opens after that year.",
            year=max(missing),
        )
    if opening.closed:
        yield note(
            Kind.ASSUMPTION,
            "avs_closed_years",
            "account.published",
            "The accounts of {years} are closed, so no reform changes their published lines. The "
            "other lines are the model's, and may not add up to the published balance.",
            years=spans(opening.closed),
        )
    if years[-1] > opening.year and not (rates := opening.rates[years[-1]]).whole_fund:
        yield note(
            Kind.ASSUMPTION,
            "avs_debt_interest",
            "account.debt_interest",
            "If the invested assets run out, the AVS borrows without limit, at {rate:.2%} in "
            "{year}.",
            rate=rates.debt_interest,
            year=years[-1],
        )
    published = opening.closed.get(opening.year, {}).get("fund")
    if published and abs(opening.fund / published - 1) > 0.01:
        yield note(
            Kind.DATA,
            "avs_fund_not_as_published",
            "account.fund",
            "account.fund is CHF {fund:,.0f}, but the fund of {year} closed at CHF "
            "{published:,.0f}. The projection starts from account.fund; check account.year.",
            fund=opening.fund,
            year=opening.year,
            published=published,
        )
    if base and base.survivor_years:
        yield note(
            Kind.LIMIT,
            "avs_survivor_limit_for_all",
            "law.survivor_years",
            "The limit applies to every new widow's or widower's pension. The model knows no "
            "children, so an exception for parents would save less.",
        )
