"""The results of a plan: its totals by year, on one assumed future or on simulated ones."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import polars as pl

from schemas.metrics import Headline
from schemas.notes import Kind, Note, note
from schemas.run import Results
from tasks.engines.arrays import Array
from tasks.engines.guarantee.career import Career
from tasks.engines.guarantee.deterministic import MemberYears, value_plan
from tasks.engines.guarantee.risk import Outcome
from tasks.engines.guarantee.totals import Totals, free_reserve
from tasks.models.execution import Execution
from tasks.models.guarantee.metrics import PLAN_METRICS
from tasks.models.guarantee.prepare.plan import PlanJob
from tasks.models.guarantee.results import details
from tasks.models.shared.results import Collector

# The percentiles beyond which the expected shortfall of payments is reported.
_SHORTFALLS = (95, 99)
_HALF_A_CENT = 0.005


class _Samples(NamedTuple):
    """The values of one metric and segment, by [year, path]. A year with NaN has no result."""

    metric: str
    values: Array
    segment: str = "all"


def plan_results(job: PlanJob, execution: Execution) -> Results:
    """Value a plan's known years, and simulate the later ones if it has a market."""
    today = job.ledger.valuation_year
    progress = (lambda _: None) if job.risk else execution.progress
    valuation = value_plan(job.ledger, job.world, execution.threads, progress)
    tables = {
        "guarantee_by_member": details.by_member(job, valuation.member_years),
        "guarantee_statement": details.statement(job, valuation.statement),
    }
    if job.risk and job.simulation:
        outcome = job.risk.simulate(
            valuation.earlier_top_ups, job.simulation.paths, job.simulation.seed, *execution
        )
        table = _table(job, _simulated(job, outcome), first_year=today)
        tables["guarantee_member_costs"] = details.member_costs(job, outcome)
        headlines = [
            Headline("deficit", today, "mean"),
            *(Headline("present_value", today, statistic) for statistic in ("mean", "p95", "es95")),
        ]
    else:
        table = _table(job, _deterministic(job, valuation.totals), first_year=job.world.years[0])
        headlines = [
            Headline(metric, today)
            for metric in ("reserves", "guarantee", "deficit", "funding_level")
        ]
    notes = _past_top_up_notes(valuation.member_years, today)
    return Results(table, PLAN_METRICS, headlines, notes=notes, details=tables)


def _table(job: PlanJob, series: Sequence[_Samples], first_year: int) -> pl.DataFrame:
    """The results table of the job's years, from samples that begin in `first_year`."""
    figures = Collector(simulated=job.risk is not None)
    for metric, values, segment in series:
        thresholds = Career.thresholds.get(metric, ())
        shortfalls = _SHORTFALLS if metric in ("employer_payment", "present_value") else ()
        for year, sample in enumerate(values, first_year):
            if year in job.years and not np.isnan(sample).any():
                figures.distribution(
                    metric, year, sample, segment, thresholds=thresholds, shortfalls=shortfalls
                )
    return figures.table()


def _deterministic(job: PlanJob, totals: Totals) -> list[_Samples]:
    """Every series of a plan on one assumed future, from the plan's first year."""
    years, payment = job.world.years, totals.settlements + totals.top_ups
    series = list(_balances(job, totals))
    if job.world.assets:
        start, opening = job.ledger.valuation_year, job.ledger.opening_free_reserve
        level, used = free_reserve(totals, years, job.world.assets, start, opening)
        payment = payment - used
        since_start = np.where(np.array(years)[:, None] < start, np.nan, level)
        series.append(_Samples("free_reserve", since_start))
    _, employer, member = job.rates[..., None]
    same = employer == member
    return [
        *series,
        *_payments(totals, payment),
        _Samples("legal_rate", np.where(same, employer, np.nan)),
        _Samples("legal_rate", np.where(same, np.nan, employer), "employer"),
        _Samples("legal_rate", np.where(same, np.nan, member), "member"),
    ]


def _simulated(job: PlanJob, outcome: Outcome) -> list[_Samples]:
    """Every series of a simulated plan, from the valuation year."""
    assert job.risk
    series = [
        *_payments(outcome.totals, outcome.employer_payment),
        _Samples("legal_rate", outcome.legal_rate),
        _Samples("present_value", outcome.present_value[None]),
    ]
    if job.world.assets:
        series.append(_Samples("free_reserve", outcome.free_reserve))
    # The balances of the valuation year are computed in any case.
    valued = slice(None if job.risk.yearly_balances else 1)
    return series + [s._replace(values=s.values[valued]) for s in _balances(job, outcome.totals)]


def _balances(job: PlanJob, totals: Totals) -> Iterator[_Samples]:
    """Yield the balances on 1 January, and their ratios (Xhaët 2020, equations 28 and 29)."""
    account = totals.reserves + totals.deficit
    yield _Samples("reserves", totals.reserves)
    yield _Samples("guarantee", totals.employer_guarantee + totals.member_guarantee)
    yield _Samples("guarantee", totals.employer_guarantee, "employer")
    yield _Samples("guarantee", totals.member_guarantee, "member")
    yield _Samples("deficit", totals.deficit)
    yield _Samples("account", account)
    yield _Samples("funding_level", totals.reserves / np.where(account > 0, account, np.nan))
    # An opening balance does not tell which premiums were paid.
    if job.census["opens"].is_null().all():
        premiums = np.where(totals.premiums > 0, totals.premiums, np.nan)
        yield _Samples("extra_cost", totals.deficit / premiums)


def _payments(totals: Totals, payment: Array) -> Iterator[_Samples]:
    """Yield the employer's payments, and their split into top-ups and settlements."""
    yield _Samples("employer_payment", payment)
    yield _Samples("employer_payment", totals.top_ups, "top_up")
    yield _Samples("employer_payment", payment - totals.top_ups, "settlement")


def _past_top_up_notes(years: MemberYears, today: int) -> list[Note]:
    """A note if top-ups fell due before the valuation year, since they count as paid."""
    if (paid := float(years.top_up[years.year < today].sum())) < _HALF_A_CENT:
        return []
    return [
        note(
            Kind.ASSUMPTION,
            "past_top_ups_assumed_paid",
            "members",
            "Top-ups of {amount:,.2f} before {year} are assumed to have been paid.",
            amount=paid,
            year=today,
        )
    ]
