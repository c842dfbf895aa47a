"""Value a plan, and lay out its totals."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from schemas.metrics import Headline, old_metric
from schemas.run import Results
from tasks.engines.arrays import Array
from tasks.engines.guarantee.career import Career
from tasks.engines.guarantee.certain import Certain, value_plan
from tasks.engines.guarantee.risk import Outcome
from tasks.engines.guarantee.totals import Totals, free_reserve
from tasks.engines.monte_carlo import Estimate, statistics
from tasks.models.base import estimates_table, values_table
from tasks.models.execution import Execution
from tasks.models.guarantee import common, details
from tasks.models.guarantee.plan import Job

METRICS = common.metrics("currency") | {
    "free_reserve": old_metric(
        "Kept back from returns above the guarantee", "currency", common.NEW_YEAR
    ),
    "present_value": old_metric(
        "Of all the employer's payments, discounted at each path's cash return",
        "currency",
        "1 January of the valuation year",
    ),
}
_SHORTFALLS = (95, 99)
Series = tuple[str, str, Array]


def compute(job: Job, execution: Execution) -> Results:
    today = job.ledger.valuation_year
    certain = value_plan(
        job.ledger,
        job.world,
        execution.threads,
        (lambda _: None) if job.risk else execution.progress,
    )
    tables = {
        "guarantee_by_member": details.by_member(job, certain.member_years),
        "guarantee_statement": details.statement(job, certain.statement),
    }
    past, warnings = certain.member_years, []
    if (paid := past.top_up[past.year < today].sum()) >= 0.005:
        warnings.append(f"Top-ups of {paid:,.2f} before {today} are assumed to have been paid.")
    if not (job.risk and job.simulation):
        owed = [
            Headline(metric, today)
            for metric in ("reserves", "guarantee", "deficit", "funding_level")
        ]
        return Results(
            values_table(_values(job, certain)), METRICS, owed, notes=warnings, details=tables
        )
    outcome = job.risk.simulate(
        certain.earlier_top_ups, job.simulation.paths, job.simulation.seed, *execution
    )
    headlines = [
        Headline("deficit", today, "mean"),
        *(Headline("present_value", today, statistic) for statistic in ("mean", "p95", "es95")),
    ]
    tables["guarantee_member_costs"] = details.member_costs(job, outcome)
    return Results(
        pl.concat(_estimates(job, outcome)), METRICS, headlines, notes=warnings, details=tables
    )


def _balances(totals: Totals, premiums: Array | None) -> Iterator[Series]:
    """By [year, path]. A ratio with nothing to divide by is NaN, and has no result."""
    account = totals.reserves + totals.deficit
    yield "reserves", "all", totals.reserves
    yield "guarantee", "all", totals.employer_guarantee + totals.member_guarantee
    yield "guarantee", "employer", totals.employer_guarantee
    yield "guarantee", "member", totals.member_guarantee
    yield "deficit", "all", totals.deficit
    yield "account", "all", account
    yield "funding_level", "all", totals.reserves / np.where(account > 0, account, np.nan)
    if premiums is not None:
        yield "extra_cost", "all", totals.deficit / np.where(premiums > 0, premiums, np.nan)


def _payments(totals: Totals, payment: Array) -> Iterator[Series]:
    yield "employer_payment", "all", payment
    yield "employer_payment", "top_up", totals.top_ups
    yield "employer_payment", "settlement", payment - totals.top_ups


def _premiums(job: Job, totals: Totals) -> Array | None:
    return totals.premiums if job.roll["opens"].is_null().all() else None


def _values(job: Job, certain: Certain) -> Iterator[tuple[str, str, int, float]]:
    totals, years = certain.totals, job.world.years
    payment = totals.settlements + totals.top_ups
    series = list(_balances(totals, _premiums(job, totals)))
    if job.world.assets:
        start, opening = job.ledger.valuation_year, job.ledger.opening_free_reserve
        level, used = free_reserve(totals, years, job.world.assets, start, opening)
        payment = payment - used
        series.append(
            ("free_reserve", "all", np.where(np.array(years)[:, None] < start, np.nan, level))
        )
    series += _payments(totals, payment)
    _, employer, member = job.rates[..., None]
    series.append(("legal_rate", "all", np.where(employer == member, employer, np.nan)))
    for payer, rates in (("employer", employer), ("member", member)):
        series.append(("legal_rate", payer, np.where(employer == member, np.nan, rates)))
    for metric, segment, values in series:
        for year in job.years:
            if not np.isnan(value := float(values[year - years[0], 0])):
                yield metric, segment, year, value


def _estimates(job: Job, outcome: Outcome) -> Iterator[pl.DataFrame]:
    assert job.risk
    series = [
        *_payments(outcome.totals, outcome.employer_payment),
        ("legal_rate", "all", outcome.legal_rate),
        ("present_value", "all", outcome.present_value[None]),
    ]
    if job.world.assets:
        series.append(("free_reserve", "all", outcome.free_reserve))
    # Today's balances are valued in any case.
    valued = len(job.years) if job.risk.yearly_balances else 1
    series += [
        (m, s, v[:valued]) for m, s, v in _balances(outcome.totals, _premiums(job, outcome.totals))
    ]
    for metric, segment, samples in series:
        shortfalls = _SHORTFALLS if metric in ("employer_payment", "present_value") else ()
        yield estimates_table(
            (
                Estimate(metric, year, *figures)
                for year, sample in zip(job.years, samples, strict=False)
                if not np.isnan(sample).any()
                for figures in statistics(sample, Career.thresholds.get(metric, ()), shortfalls)
            ),
            segment,
        )
