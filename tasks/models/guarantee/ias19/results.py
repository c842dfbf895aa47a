"""The results of a plan's IAS 19 valuation: its totals, and each member's figures."""

from dataclasses import replace

import numpy as np
import polars as pl

from schemas.metrics import Headline
from schemas.run import Results
from tasks.engines.guarantee.ias19.year import (
    MemberFigures,
    PlanFigures,
    duration,
    value_members,
    value_plan,
)
from tasks.models.guarantee.ias19.checks import result_notes
from tasks.models.guarantee.ias19.metrics import IAS19_METRICS
from tasks.models.guarantee.ias19.prepare import Ias19Job
from tasks.models.shared.results import Collector

_c = pl.col
_HALF_A_CENT = 0.005
_HEADLINES = ("obligation", "plan_assets", "net_liability", "service_cost", "net_interest")
# Causes that most plans lack, and that are then left out.
_RARE = ("curve_effect", "asset_ceiling")


def with_ias19(results: Results, job: Ias19Job) -> Results:
    """A plan's results with its IAS 19 figures, which lead."""
    members, year = value_members(job.basis), job.basis.plan.valuation_year
    plan, figures = value_plan(members, job.collective), Collector()
    _add_position(figures, plan, year)
    _add_changes(figures, plan, year)
    values = members.values
    if np.isfinite(span := duration(values.at_lower_rate.sum(), values.at_higher_rate.sum())):
        figures.value("duration", year, float(span))
    for due, payment in enumerate(members.payments.sum(axis=0), year):
        figures.value("expected_payments", due, float(payment))
    notes = result_notes(members, plan, job.collective, insured=job.basis.insured)
    return replace(
        results,
        table=pl.concat([results.table, figures.table()]),
        metrics={**results.metrics, **IAS19_METRICS},
        headlines=[*(Headline(metric, year) for metric in _HEADLINES), *results.headlines],
        notes=[*results.notes, *notes],
        details={
            **results.details,
            "ias19_by_member": _by_member(job, members, year),
            "ias19_payments": _payments(job, members, year),
        },
    )


def _add_position(figures: Collector, plan: PlanFigures, year: int) -> None:
    """Add the balance sheet, the coming year's cost, and the balance sheet expected after it."""
    opening, closing, changes = plan.opening, plan.closing, plan.changes
    for metric, value in {
        "obligation": opening.obligation,
        "plan_assets": opening.assets,
        "asset_ceiling": opening.ceiling,
        "asset_ceiling_effect": opening.ceiling_effect,
        "net_liability": opening.net_liability,
        "service_cost": changes["service_cost"],
        "net_interest": plan.net_interest,
        "expense": changes["service_cost"] + changes["service_cost_interest"] + plan.net_interest,
        "expected_contributions": changes["employer_contributions"],
        "discount_rate": plan.rate,
    }.items():
        figures.value(metric, year, value)
    figures.value("plan_assets", year, opening.members_assets, "members")
    figures.value("plan_assets", year, opening.collective_assets, "collective")
    figures.value("expected_obligation", year + 1, closing.obligation)
    figures.value("expected_plan_assets", year + 1, closing.assets)
    figures.value("expected_net_liability", year + 1, closing.net_liability)


def _add_changes(figures: Collector, plan: PlanFigures, year: int) -> None:
    """Add each balance's expected change, with a segment for each cause (paragraph 141)."""

    def plus(*causes: str) -> dict[str, float]:
        return {cause: plan.changes[cause] for cause in causes}

    def minus(*causes: str) -> dict[str, float]:
        return {cause: -plan.changes[cause] for cause in causes}

    service = plus("service_cost", "service_cost_interest")
    by_metric = {
        "obligation_change": service
        | plus("interest_cost", "member_contributions")
        | minus("benefits")
        | plus("curve_effect"),
        "plan_assets_change": plus("interest_income", "employer_contributions")
        | plus("member_contributions")
        | minus("benefits")
        | plus("return_beyond_interest"),
        "net_liability_change": service
        | {"net_interest": plan.net_interest}
        | minus("employer_contributions", "return_beyond_interest")
        | plus("curve_effect")
        | {"asset_ceiling": plan.ceiling_change},
    }
    for metric, causes in by_metric.items():
        figures.value(metric, year, sum(causes.values()))
        for cause, amount in causes.items():
            if cause not in _RARE or abs(amount) >= _HALF_A_CENT:
                figures.value(metric, year, amount, cause)


def _by_member(job: Ias19Job, members: MemberFigures, year: int) -> pl.DataFrame:
    """The table `ias19_by_member`: each member's balances, and their expected change by cause."""
    values = members.values
    figures = pl.DataFrame(values._asdict() | members.changes._asdict())
    return (
        job.members[members.rows]
        .hstack(figures)
        .with_columns(
            year=pl.lit(year, pl.Int64),
            plan_assets="assets",
            net_liability=_c("obligation") - _c("assets"),
            net_interest=_c("interest_cost") - _c("interest_income"),
            duration=pl.Series(
                duration(values.at_lower_rate, values.at_higher_rate), nan_to_null=True
            ),
            expected_obligation="closing_obligation",
            expected_plan_assets="closing_assets",
        )
    )


def _payments(job: Ias19Job, members: MemberFigures, year: int) -> pl.DataFrame:
    """The table `ias19_payments`: each member's expected payments, in the years that have one."""
    member, later = np.nonzero(members.payments)
    return pl.DataFrame(
        {
            "member_id": job.members["member_id"].gather(members.rows[member]),
            "year": year + later,
            "payment": members.payments[member, later],
        }
    )
