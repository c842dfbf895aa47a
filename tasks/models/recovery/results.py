"""A plan's paths as results."""

from itertools import islice
from typing import NamedTuple

import numpy as np

from schemas.metrics import Headline
from schemas.run import Results
from schemas.scenarios.recovery import FluctuationReserve
from tasks.engines import monte_carlo, transfers
from tasks.engines.arrays import Figure, total
from tasks.engines.monte_carlo import Threshold
from tasks.engines.recovery import projection
from tasks.engines.recovery.accounts import Accounts
from tasks.engines.recovery.plan import Plan
from tasks.engines.recovery.projection import Close
from tasks.engines.recovery.sharing import PARTIES, Sharing
from tasks.models.execution import Execution
from tasks.models.recovery.metrics import METRICS
from tasks.models.shared.markets import Figures, Investment

_UNDERFUNDED = (Threshold(0.9, above=False), Threshold(1.0, above=False))


class Job(NamedTuple):
    plan: Plan
    years: range
    recovery_period: int
    investment: Investment
    reserve: FluctuationReserve
    notes: list[str]


def compute(job: Job, execution: Execution) -> Results:
    plan, simulation, opening = job.plan, job.investment.simulation, job.years[0] - 1
    figures = Figures(simulation is not None)
    has_waiver = bool(plan.opening.waived_reserve) or any(year.waiver for year in plan.years)
    borne: dict[str, Figure] = dict.fromkeys(PARTIES, 0.0)
    moved: Figure = 0.0
    recovered, exhausted = {}, []
    monte_carlo.keep_freed_memory()
    closes = islice(projection.project(plan, job.investment.growth()), len(job.years) + 1)
    for year, close in enumerate(closes, opening):
        _balance_sheet(figures, year, close, has_waiver=has_waiver)
        recovered[year - opening] = float(close.recovered.mean())
        if not recovered[0]:
            figures.mean("recovery_probability", year, close.recovered)
        if np.all(close.sheet.available > 0):
            figures.fan("required_return", year, projection.required_return(close.coming))
        else:
            exhausted.append(year)
        if close.ended:
            _movements(figures, year, close.ended, close)
            sharing = Sharing(close.ended, close.investment_return)
            borne = {party: borne[party] + sharing.burdens[party] for party in PARTIES}
            _by_segment(figures, "burden", year, sharing.burdens)
            for party, amount in {"all": total(borne.values()), **borne}.items():
                figures.fan("cumulative_burden", year, amount, party)
            if plan.dynamic:
                moved = moved + sharing.plan_transfer_to_pensioners()
                figures.fan("plan_transfer_to_pensioners", year, moved)
                _transfers(figures, year, sharing, in_shares=not exhausted)
        execution.progress((year - opening) / len(job.years))
    _at_the_opening(figures, job)
    warnings = [
        f"The assets run out {'on some paths ' * figures.simulated}in {year}. What is lacking "
        "bears no interest, and required_return and the shares of assets are left out."
        for year in exhausted[:1]
    ]
    if recovered[0]:
        warnings.append("The fund opens covered, so it has no time or probability of recovery.")
    else:
        paths = simulation.paths if simulation else 1
        figures.waiting_time("years_to_recovery", opening, recovered, paths)
    return Results(figures.table(), METRICS, _headlines(figures, job), warnings)


def _by_segment(figures: Figures, metric: str, year: int, parts: dict[str, Figure]) -> None:
    for segment, amount in {"all": total(parts.values()), **parts}.items():
        figures.mean(metric, year, amount, segment)


def _balance_sheet(figures: Figures, year: int, close: Close, *, has_waiver: bool) -> None:
    sheet, liabilities = close.sheet, close.coming.liabilities
    views = {"all": sheet.available} | ({"without_waiver": sheet.assets} if has_waiver else {})
    for segment, assets in views.items():
        figures.fan("coverage_ratio", year, assets / liabilities, segment, _UNDERFUNDED)
        figures.fan("deficit", year, liabilities - assets, segment)
    if has_waiver:
        figures.mean("waived_reserve", year, sheet.waived_reserve)
    figures.mean("assets", year, sheet.available)
    parts = ("active_capital", "pensioner_capital", "provisions")
    _by_segment(figures, "liabilities", year, {part: getattr(sheet, part) for part in parts})


def _movements(figures: Figures, year: int, accounts: Accounts, close: Close) -> None:
    waived = close.sheet.waived_reserve - accounts.opening.waived_reserve
    assets = {"return": close.investment_return, "waiver": waived}
    causes = accounts.causes | {name: -amount for name, amount in assets.items()}
    _by_segment(figures, "deficit_change", year, causes)
    figures.mean("insured_salaries", year, accounts.year.salaries)
    if accounts.plan.dynamic:
        _by_segment(figures, "cash_flow", year, accounts.cash_flows | assets)


def _transfers(figures: Figures, year: int, sharing: Sharing, *, in_shares: bool) -> None:
    assets = sharing.accounts.opening.available
    for group, table in transfers.by_direction(sharing.net_transfers()).items():
        for source, amount in table.items():
            figures.mean(f"transfer_to_{group}", year, amount, source)
            if in_shares:
                share = amount / assets if np.size(amount) > 1 or amount else 0.0
                figures.mean(f"transfer_to_{group}_share", year, share, source)


def _at_the_opening(figures: Figures, job: Job) -> None:
    plan, opening = job.plan, job.years[0] - 1
    bare = plan.without_measures()
    [close] = islice(projection.project(bare, []), 1)
    figures.fan("required_return", opening, projection.required_return(close.coming), "no_measures")
    # The waiver is no measure to take away, and must still be repaid.
    bare = bare._replace(opening=plan.opening)
    for segment, each in (("all", plan), ("no_measures", bare)):
        if (rate := projection.return_to_recover(each, job.recovery_period)) is not None:
            figures.value("return_to_recover", opening, rate, segment)
    if figures.simulated:
        needed = projection.reserve_needed(plan, job.investment.growth(), job.reserve.years)
        amount, error = monte_carlo.quantile(needed, job.reserve.confidence)
        for suffix, base in (("", 1.0), ("_share", float(plan.opening.liabilities))):
            figures.value(
                f"fluctuation_reserve{suffix}", opening, amount / base, error=error / base
            )


def _headlines(figures: Figures, job: Job) -> list[Headline]:
    """How fast, how safe and how fair, all at the end of the recovery period."""
    opening = job.years[0] - 1
    end = opening + job.recovery_period
    odds = [
        Headline("recovery_probability", end, "mean"),
        Headline("coverage_ratio", end, "p50"),
        Headline("coverage_ratio", end, "p5"),
        Headline("coverage_ratio", end, "prob_below_100%"),
        Headline("coverage_ratio", end, "prob_below_90%"),
    ]
    certain = [Headline("coverage_ratio", end), Headline("deficit", end)]
    return [
        figures.headline("coverage_ratio", opening, "mean"),
        Headline("return_to_recover", opening),
        figures.headline("years_to_recovery", opening, "p50"),
        *(odds if figures.simulated else certain),
        *(figures.headline("cumulative_burden", end, "mean", party) for party in PARTIES),
        figures.headline("plan_transfer_to_pensioners", end, "mean"),
    ]
