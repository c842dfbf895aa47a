"""A fund's balance sheet and key figures, collected as the run's results."""

from collections.abc import Iterator, Mapping

import numpy as np

from schemas.inputs.common import SEXES
from schemas.metrics import Headline
from schemas.notes import Note
from schemas.run import Results
from tasks.engines.valuation import key_figures
from tasks.engines.valuation.next_year import (
    NextYear,
    saved_by_less_interest,
    target_return_by_cause,
)
from tasks.engines.valuation.people import PensionKind
from tasks.engines.valuation.runoff import new_pensions
from tasks.models.execution import Execution
from tasks.models.shared.results import Collector
from tasks.models.valuation import checks, details
from tasks.models.valuation.figures import Valuation, value
from tasks.models.valuation.metrics import METRICS
from tasks.models.valuation.prepare import ReserveSizing, ValuationJob

_HEADLINES = (
    *("coverage_ratio", "liabilities", "active_capital", "pensioner_capital", "provisions"),
    *("target_return", "expected_return", "fluctuation_reserve", "technical_rate_limit"),
    *("actuarial_conversion_rate", "duration", "pensioner_share"),
)
_RETIREMENT_AGES = range(58, 71)
_ONE_POINT = 0.01
# Payments are reported while any year to come has one of this size.
_LEAST_PAYMENT = 0.5


def compute(job: ValuationJob, execution: Execution) -> Results:
    """The balance sheet, its key figures, next year's expected figures, and a row by member."""
    fund, out, year = value(job), Collector(), job.census.year
    _add_balance_sheet(out, job, fund)
    _add_people(out, job, fund)
    notes = [
        *checks.coverage(available=job.assets.available, liabilities=fund.sheet.liabilities),
        *_add_rates(out, job),
        *_add_conversion_rates(out, job, fund),
    ]
    target = 0.0
    if fund.next_year:
        target = _add_next_year(out, job, fund, fund.next_year)
        notes += checks.target_return(target, job.expected_return)
    notes += _add_reserve(out, job, fund, target)
    reported = {row.metric for row in out.rows}
    return Results(
        out.table(),
        METRICS,
        [Headline(metric, year) for metric in _HEADLINES if metric in reported],
        notes,
        {"valuation_by_member": details.by_member(job, fund)},
    )


def _add_parts(out: Collector, metric: str, year: int, parts: Mapping[str, float]) -> None:
    """Add a metric's total, and each part of it as a segment."""
    out.value(metric, year, float(sum(parts.values())))
    for segment, part in parts.items():
        out.value(metric, year, float(part), segment)


def _add_balance_sheet(out: Collector, job: ValuationJob, fund: Valuation) -> None:
    """Add the liabilities by part, the assets and the coverage ratio (art. 44 and 44a OPP 2)."""
    year, sheet, assets = job.census.year, fund.sheet, job.assets
    out.value("active_capital", year, sheet.active_capital)
    out.value("pensioner_capital", year, sheet.pensioner_capital)
    for kind, runoff in fund.portfolio.by_kind.items():
        if capital := float(runoff.value(job.technical_rate)):
            out.value("pensioner_capital", year, capital, kind.name.lower())
    _add_parts(out, "provisions", year, sheet.provisions)
    out.value("liabilities", year, sheet.liabilities)
    out.value("assets", year, assets.available)
    counted = {"all": assets.available}
    if assets.waived:
        counted["without_waiver"] = assets.available - assets.waived
    for segment, amount in counted.items():
        out.value("coverage_ratio", year, amount / sheet.liabilities, segment)
        out.value("deficit", year, sheet.liabilities - amount, segment)


def _add_people(out: Collector, job: ValuationJob, fund: Valuation) -> None:
    """Add the totals of both files, the fund's structure, and the run-off of its pensions."""
    year, actives, pensioners = job.census.year, job.census.actives, job.census.pensioners
    heads = np.bincount(pensioners.kind, pensioners.count, len(PensionKind))
    amounts = np.bincount(pensioners.kind, pensioners.count * pensioners.pension, len(PensionKind))
    kinds = {kind.name.lower(): kind for kind in PensionKind if heads[kind]}
    by_kind = {name: heads[kind] for name, kind in kinds.items()}
    _add_parts(out, "headcount", year, {"actives": actives.count.sum(), **by_kind})
    _add_parts(out, "pensions", year, {name: amounts[kind] for name, kind in kinds.items()})
    out.value("insured_salaries", year, float((actives.count * actives.salary).sum()))
    out.value("savings", year, float((actives.count * actives.savings).sum()))
    if actives.lpp_savings.any():
        out.value("lpp_savings", year, float((actives.count * actives.lpp_savings).sum()))
    sheet, runoff = fund.sheet, fund.portfolio.total
    capitals = sheet.active_capital + sheet.pensioner_capital
    out.value("pensioner_share", year, sheet.pensioner_capital / capitals)
    if sheet.pensioner_capital:
        out.value("duration", year, runoff.duration(job.technical_rate))
        last = np.flatnonzero(runoff.paid >= _LEAST_PAYMENT).max(initial=0)
        for later, paid in enumerate(runoff.paid[: last + 1].tolist(), start=1):
            out.value("expected_pensions", year + later, paid)


def _add_rates(out: Collector, job: ValuationJob) -> Iterator[Note]:
    """Add the technical rate, the limits and the expected return, and note a limit passed."""
    rates = {
        "technical_rate": job.technical_rate,
        "technical_rate_limit": job.limits.technical_rate,
        "interest_limit": job.limits.interest,
        "expected_return": job.expected_return,
    }
    for metric, rate in rates.items():
        if rate is not None:
            out.value(metric, job.census.year, rate)
    return checks.technical_rate(
        job.technical_rate, limit=job.limits.technical_rate, expected=job.expected_return
    )


def _add_conversion_rates(out: Collector, job: ValuationJob, fund: Valuation) -> list[Note]:
    """Add the actuarial conversion rates of the closing date, and note a plan's that is higher."""
    year, ages = job.census.year, sorted({*_RETIREMENT_AGES, job.retirement_age})
    factors = new_pensions(job.census.bases, year=year, age=ages).value(job.technical_rate)
    actuarial = float(1 / factors[:, ages.index(job.retirement_age)].mean())
    out.value("actuarial_conversion_rate", year, actuarial)
    for sex, by_age in zip(SEXES, factors.tolist(), strict=True):
        for age, factor in zip(ages, by_age, strict=True):
            if job.census.bases.covers(year=year, age=age):
                out.value("actuarial_conversion_rate", year, 1 / factor, f"{sex}_{age}")
    if job.conversion is None:
        return []
    plan = job.conversion.rates[year + 1]
    out.value("conversion_rate", year, plan)
    is_provided_for = "retirement_losses" in fund.sheet.provisions
    return list(checks.conversion_rate(plan, actuarial, is_provided_for=is_provided_for))


def _add_next_year(out: Collector, job: ValuationJob, fund: Valuation, later: NextYear) -> float:
    """Add what is expected of the next year, and return the target return."""
    year, assets, liabilities = job.census.year, job.assets, fund.sheet.liabilities
    causes = target_return_by_cause(later, liabilities=liabilities, assets=assets.available)
    _add_parts(out, "target_return", year, {cause: part for cause, part in causes.items() if part})
    _add_parts(out, "expected_liability_change", year + 1, later.change._asdict())
    _add_parts(out, "expected_cash_flow", year + 1, later.cash_flow._asdict())
    parts = {
        "active_capital": later.sheet.active_capital,
        "pensioner_capital": later.sheet.pensioner_capital,
        "provisions": sum(later.sheet.provisions.values()),
    }
    _add_parts(out, "expected_liabilities", year + 1, parts)
    net_flow = sum(later.cash_flow)
    out.value("cash_flow_share", year, net_flow / assets.available)
    if job.expected_return is not None:
        closing = assets.available * (1 + job.expected_return) + net_flow
        out.value("expected_assets", year + 1, closing)
        if later.sheet.liabilities:
            out.value("expected_coverage_ratio", year + 1, closing / later.sheet.liabilities)
    actives, credited = job.census.actives, job.next_year.credited_rate if job.next_year else 0.0
    # Interest is never cut below zero.
    cut = min(_ONE_POINT, max(credited, 0.0))
    gains = {
        "contribution": _ONE_POINT * (actives.count * actives.salary).sum(),
        "interest": saved_by_less_interest(actives, later.members.closing, cut),
    }
    _add_parts(out, "recovery_capacity", year, {k: g / liabilities for k, g in gains.items()})
    return sum(causes.values())


def _add_reserve(
    out: Collector, job: ValuationJob, fund: Valuation, target_return: float
) -> list[Note]:
    """Add the fluctuation reserve and the free funds, and note what art. 46 OPP 2 forbids."""
    year, liabilities, share = job.census.year, fund.sheet.liabilities, job.reserve
    if share is None:
        return []
    if isinstance(share, ReserveSizing):
        share = key_figures.target_reserve(
            target_return=target_return,
            expected_return=job.expected_return or 0.0,
            volatility=share.volatility,
            confidence=share.confidence,
            years=share.years,
        )
    # A waived reserve stays the employer's, so it fills no reserve of the fund.
    surplus = max(job.assets.available - job.assets.waived - liabilities, 0.0)
    target = share * liabilities
    out.value("fluctuation_reserve", year, target)
    out.value("fluctuation_reserve_share", year, share)
    out.value("reserve_held", year, min(surplus, target))
    out.value("free_funds", year, max(surplus - target, 0.0))
    out.value("improvement_threshold", year, 1 + job.limits.least_reserve * share)
    actives = job.census.actives
    return list(
        checks.improvements(
            job.improvements,
            job.limits,
            filled=surplus / target if target else float(surplus > 0),
            savings=float((actives.count * actives.savings).sum()),
        )
    )
