"""The results of a plan: its totals by year, on one assumed future or on simulated ones."""

from collections.abc import Container, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from schemas.metrics import Headline
from schemas.notes import Kind, Note, note
from schemas.run import Results
from tasks.engines.arrays import Array
from tasks.engines.guarantee.career import Career
from tasks.engines.guarantee.deterministic import MemberYears, value_plan
from tasks.engines.guarantee.simulation.risk import Outcome, PresentValue
from tasks.engines.guarantee.totals import Payments, Totals, payments
from tasks.models.execution import Execution
from tasks.models.guarantee.metrics import plan_metrics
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
    today, figures = job.ledger.valuation_year, Collector(simulated=job.risk is not None)
    progress = (lambda _: None) if job.risk else execution.progress
    valuation = value_plan(job.ledger, job.world, execution.threads, progress)
    closed = _closed_years(job)
    tables = {
        "guarantee_by_member": details.by_member(job, valuation.member_years),
        "guarantee_statement": details.statement(job, valuation.statement),
    }
    if job.risk and job.simulation:
        outcome = job.risk.simulate(
            valuation.earlier_top_ups, job.simulation.paths, job.simulation.seed, *execution
        )
        _collect(figures, _simulated(job, outcome), today, job.years)
        _present_values(figures, outcome, today)
        # The last close before the valuation is the ledger's, which ties to the opening balances.
        closing = list(_closing(valuation.totals))
        _collect(figures, closing, job.world.years[0] - 1, range(closed.start, today))
        _collect(figures, list(_closing(outcome.totals)), today - 1, range(today, closed.stop))
        tables["guarantee_member_costs"] = details.member_costs(job, outcome)
        headlines = [
            Headline("deficit", today, "mean"),
            *(Headline("present_value", today, statistic) for statistic in ("mean", "p95", "es95")),
            Headline("present_value", today, "mean", "past_service"),
        ]
    else:
        first = job.world.years[0]
        _collect(figures, _deterministic(job, valuation.totals), first, job.years)
        _collect(figures, list(_closing(valuation.totals)), first - 1, closed)
        headlines = [
            Headline(metric, today)
            for metric in ("reserves", "guarantee", "deficit", "funding_level")
        ]
        if job.census["opens"].is_not_null().any():
            headlines += [Headline(each.metric, today - 1) for each in _closing(valuation.totals)]
    notes = _past_top_up_notes(valuation.member_years, today)
    return Results(
        figures.table(), plan_metrics(job.measure), headlines, notes=notes, details=tables
    )


def _collect(
    figures: Collector, series: Sequence[_Samples], first_year: int, years: Container[int]
) -> None:
    """Add the figures of some `years`, from samples that begin in `first_year`."""
    for metric, values, segment in series:
        thresholds = Career.thresholds.get(metric, ())
        shortfalls = _SHORTFALLS if metric == "employer_payment" else ()
        for year, sample in enumerate(values, first_year):
            if year in years and not np.isnan(sample).any():
                figures.distribution(
                    metric, year, sample, segment, thresholds=thresholds, shortfalls=shortfalls
                )


def _closed_years(job: PlanJob) -> range:
    """The years whose 31 December is reported: the job's, and the one before if it has balances."""
    has_past = job.years[0] > job.world.years[0] or job.census["opens"].is_not_null().any()
    # In a plan's last year everyone is paid, and nothing is left to close.
    last = min(job.years[-1], int(job.ledger.members.paid.max()) - 1)
    return range(job.years[0] - has_past, last + 1)


def _deterministic(job: PlanJob, totals: Totals) -> list[_Samples]:
    """The series of a plan on one assumed future, from the plan's first year."""
    reserve = job.ledger.free_reserve
    paid = payments(totals.top_ups, totals.settlements, totals.surplus, job.world, reserve)
    employer, member = job.rates.employer, job.rates.member
    same = employer == member
    return [
        *_balances(job, totals),
        *_payments(job, totals, paid),
        _Samples("legal_rate", np.where(same, employer, np.nan)),
        _Samples("legal_rate", np.where(same, np.nan, employer), "employer"),
        _Samples("legal_rate", np.where(same, np.nan, member), "member"),
    ]


def _simulated(job: PlanJob, outcome: Outcome) -> list[_Samples]:
    """The yearly series of a simulated plan, from the valuation year."""
    return [
        *_payments(job, outcome.totals, outcome.payments),
        _Samples("legal_rate", outcome.legal_rate),
        *_balances(job, outcome.totals),
    ]


def _present_values(figures: Collector, outcome: Outcome, year: int) -> None:
    """Add the present value, its intrinsic part and its time value, in all and by service."""

    def by_service(value: PresentValue) -> dict[str, Array]:
        """A present value's samples by segment."""
        total, past = value
        return {"all": total, "past_service": past, "future_service": total - past}

    intrinsic = by_service(outcome.intrinsic_value)
    for segment, sample in by_service(outcome.present_value).items():
        figures.distribution("present_value", year, sample, segment, shortfalls=_SHORTFALLS)
        figures.mean("intrinsic_value", year, intrinsic[segment], segment)
        figures.mean("time_value", year, sample - intrinsic[segment], segment)


def _closing(totals: Totals) -> Iterator[_Samples]:
    """Yield the balances on 31 December, from that before the totals' first year."""
    yield _Samples("closing_reserves", totals.closing_reserves)
    yield _Samples("closing_guarantee", totals.closing_guarantee)
    yield _Samples("closing_deficit", totals.closing_deficit)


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


def _payments(job: PlanJob, totals: Totals, paid: Payments) -> Iterator[_Samples]:
    """Yield the employer's payments and their two parts, and the funding test of a free reserve."""
    yield _Samples("employer_payment", paid.top_ups + paid.settlements)
    yield _Samples("employer_payment", paid.top_ups, "top_up")
    yield _Samples("employer_payment", paid.settlements, "settlement")
    if job.ledger.free_reserve:
        yield _Samples("free_reserve", paid.free_reserve)
        yield _Samples("funding_shortfall", totals.top_ups)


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
