"""The projection of a recovery plan, collected as the run's results."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import islice

import numpy as np

from schemas.metrics import Headline
from schemas.notes import Kind, Note, note
from schemas.run import Results
from tasks.engines import monte_carlo, transfers
from tasks.engines.arrays import Figure, total
from tasks.engines.monte_carlo import Threshold
from tasks.engines.recovery import projection
from tasks.engines.recovery.accounts import Accounts
from tasks.engines.recovery.plan import Liabilities
from tasks.engines.recovery.projection import YearEnd
from tasks.engines.recovery.provisions import UNNAMED
from tasks.engines.recovery.sharing import Sharing
from tasks.models.execution import Execution
from tasks.models.recovery.burdens import Burdens
from tasks.models.recovery.metrics import METRICS
from tasks.models.recovery.prepare import RecoveryJob
from tasks.models.shared.results import Collector

_UNDERFUNDED = (Threshold(0.9, above=False), Threshold(1.0, above=False))


def compute(job: RecoveryJob, execution: Execution) -> Results:
    """Project the plan on every path, and summarise each year as soon as it closes."""
    plan, opening = job.plan, job.years[0] - 1
    out = Collector(simulated=job.investment.simulation is not None)
    has_waiver = bool(plan.opening.waived_reserve) or any(year.waiver for year in plan.years)
    burdens = Burdens(out, job)
    recovered, without_assets = {}, []
    monte_carlo.keep_freed_memory()
    year_ends = islice(projection.project(plan, job.investment.growth()), len(job.years) + 1)
    for year, end in enumerate(year_ends, opening):
        _add_balance_sheet(out, year, end, has_waiver=has_waiver)
        recovered[year - opening] = end.recovered
        if not recovered[0].all():
            out.mean("recovery_probability", year, end.recovered)
        if np.all(end.sheet.available > 0):
            out.distribution("required_return", year, projection.required_return(end.next_year))
            out.distribution("target_return", year, projection.target_return(end.next_year))
        else:
            without_assets.append(year)
        if end.past_year:
            _add_movements(out, job, year, end.past_year, end)
            sharing = Sharing(end.past_year, end.investment_income)
            burdens.add(year, sharing)
            if plan.dynamic:
                _add_transfers(out, year, sharing, in_shares=not without_assets)
        execution.progress((year - opening) / len(job.years))
    _add_opening_figures(out, job)
    notes = [_assets_run_out(year, simulated=out.simulated) for year in without_assets[:1]]
    if recovered[0].all():
        notes.append(
            note(
                Kind.LIMIT,
                "fund_opens_covered",
                "fund",
                "The fund opens covered, so it has no time or probability of recovery.",
            )
        )
    else:
        out.waiting_time("years_to_recovery", opening, recovered)
    headlines = _headlines(out, job, has_waiver=has_waiver)
    headlines += burdens.headlines(opening + job.recovery_period)
    return Results(out.table(), METRICS, headlines, notes)


def _assets_run_out(year: int, *, simulated: bool) -> Note:
    """The note that the assets are used up in `year`. It is printed, since figures go missing."""
    if simulated:
        return note(
            Kind.LAW,
            "assets_run_out_on_some_paths",
            "fund.assets",
            "The assets run out on some paths in {year}. What is lacking bears no interest, and "
            "required_return, target_return and the shares of assets are left out.",
            year=year,
        )
    return note(
        Kind.LAW,
        "assets_run_out",
        "fund.assets",
        "The assets run out in {year}. What is lacking bears no interest, and required_return, "
        "target_return and the shares of assets are left out.",
        year=year,
    )


def _add_means(out: Collector, metric: str, year: int, parts: Mapping[str, Figure]) -> None:
    """Add the mean of each of a metric's segments, and that of their sum."""
    for segment, amount in {"all": total(parts.values()), **parts}.items():
        out.mean(metric, year, amount, segment)


def _add_balance_sheet(out: Collector, year: int, end: YearEnd, *, has_waiver: bool) -> None:
    """Add a year end's coverage ratio, deficit, assets and liabilities."""
    sheet, liabilities = end.sheet, end.next_year.opening_liabilities
    views = {"all": sheet.available} | ({"without_waiver": sheet.assets} if has_waiver else {})
    for segment, assets in views.items():
        ratio = assets / liabilities
        out.distribution("coverage_ratio", year, ratio, segment, thresholds=_UNDERFUNDED)
        out.mean("coverage_probability", year, projection.covers(assets, liabilities), segment)
        out.distribution("deficit", year, liabilities - assets, segment)
    if has_waiver:
        out.mean("waived_reserve", year, sheet.waived_reserve)
    out.mean("assets", year, sheet.available)
    parts = Liabilities(sheet.active_capital, sheet.pensioner_capital, sheet.provisions)
    _add_means(out, "liabilities", year, parts._asdict())
    if set(sheet.provisions_by_name) - {UNNAMED}:
        _add_means(out, "provisions", year, sheet.provisions_by_name)


def _add_movements(
    out: Collector, job: RecoveryJob, year: int, accounts: Accounts, end: YearEnd
) -> None:
    """Add a year's salaries and interest, and the changes of its deficit and assets by cause."""
    waived = end.sheet.waived_reserve - accounts.opening.waived_reserve
    gains = {"return": end.investment_income, "waiver": waived}
    causes = accounts.causes._asdict() | {name: -amount for name, amount in gains.items()}
    flows = accounts.cash_flows._asdict() | gains
    if not job.has_minimums:
        del causes["lpp_minimum"]
    if not job.projects_people:
        del flows["deaths"]
    out.distribution("credited_rate", year, accounts.regime.credited_rate)
    _add_means(out, "deficit_change", year, causes)
    out.mean("insured_salaries", year, accounts.year.salaries)
    if accounts.plan.dynamic:
        _add_means(out, "cash_flow", year, flows)


def _add_transfers(out: Collector, year: int, sharing: Sharing, *, in_shares: bool) -> None:
    """Add a year's transfers between generations, and their shares of the assets if asked."""
    assets = sharing.accounts.opening.available
    for metric, by_source in transfers.by_direction(sharing.net_transfers())._asdict().items():
        for source, amount in by_source.items():
            out.mean(metric, year, amount, source)
            if in_shares:
                share = amount / assets if np.size(amount) > 1 or amount else 0.0
                out.mean(f"{metric}_share", year, share, source)


def _add_opening_figures(out: Collector, job: RecoveryJob) -> None:
    """Add the returns that the fund needs at its opening balance, and its fluctuation reserve."""
    plan, opening = job.plan, job.years[0] - 1
    bare = plan.without_measures()
    [first] = islice(projection.project(bare, []), 1)
    required = projection.required_return(first.next_year)
    out.distribution("required_return", opening, required, "no_measures")
    target = projection.target_return(first.next_year)
    out.distribution("target_return", opening, target, "no_measures")
    # The waiver is no measure to take away, and must still be repaid.
    for segment, each in (("all", plan), ("no_measures", replace(bare, opening=plan.opening))):
        if (rate := projection.return_to_recover(each, job.recovery_period)) is not None:
            out.value("return_to_recover", opening, rate, segment)
    if job.reserve:
        needed = projection.reserve_needed(plan, job.investment.growth(), job.reserve.years)
        level, liabilities = job.reserve.confidence, float(plan.opening.liabilities)
        out.quantile("fluctuation_reserve", opening, needed, level)
        out.quantile("fluctuation_reserve_share", opening, needed, level, per=liabilities)


def _headlines(out: Collector, job: RecoveryJob, *, has_waiver: bool) -> list[Headline]:
    """The figures that say how fast and how safe a plan is at the end of its recovery period."""
    opening = job.years[0] - 1
    end = opening + job.recovery_period
    simulated = [
        Headline("coverage_probability", end, "mean", "without_waiver" if has_waiver else "all"),
        Headline("coverage_ratio", end, "p50"),
        Headline("coverage_ratio", end, "p5"),
        Headline("coverage_ratio", end, "prob_below_100%"),
        Headline("coverage_ratio", end, "prob_below_90%"),
    ]
    deterministic = [Headline("coverage_ratio", end), Headline("deficit", end)]
    return [
        out.headline("coverage_ratio", opening, "mean"),
        Headline("return_to_recover", opening),
        out.headline("years_to_recovery", opening, "p50"),
        *(simulated if out.simulated else deterministic),
    ]
