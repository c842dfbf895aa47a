"""Notes on what a plan's files leave open, and on what the run assumes in its place."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

import polars as pl

from schemas.errors import spans
from schemas.notes import Kind, Note, note
from schemas.scenarios.guarantee import GuaranteeScenario
from tasks.models.base import Inputs

_c = pl.col
# Above nearly every monthly salary, and below nearly every yearly one.
_LOW_SALARY = 9_000
_MOST_ROWS_LISTED = 20


class _Period(NamedTuple):
    """A premium period as Polars writes it, and the days that may lie between two premiums."""

    length: str
    fewest_days: int
    most_days: int


_PERIODS = {"yearly": _Period("1y", 300, 430), "monthly": _Period("1mo", 20, 45)}


def census_notes(
    scenario: GuaranteeScenario, census: pl.DataFrame, valuation: int, inputs: Inputs
) -> Iterator[Note]:
    """Yield the notes on a plan's members, their recorded contributions and their salaries."""
    period = _PERIODS[scenario.plan.frequency]
    yield from _missing_contributions(census, period)
    yield from _assumed_past(census, date(valuation, 1, 1), period)
    yield from _part_time(inputs["members"].table)
    if len(rows := census.filter("works_on")):
        yield note(
            Kind.ASSUMPTION,
            "members_work_past_retirement_age",
            "members",
            "{count:,} of {total:,} members are past the retirement age, but have no exit and a "
            "later salary, balance or contribution. They are taken to work until their next "
            "birthday (rows {rows}).",
            count=len(rows),
            total=len(census),
            rows=listed(rows),
        )
    if scenario.contributions and len(census.filter(_c("recorded") < _c("stops"))):
        gaps = _c("date").diff().over("member_id", order_by="date").dt.total_days()
        days = inputs["contributions"].table.select(gaps.median()).item()
        if days is not None and not period.fewest_days <= days <= period.most_days:
            yield note(
                Kind.DATA,
                "contribution_frequency_differs",
                "plan.frequency",
                "Recorded contributions are about {days:.0f} days apart, but plan.frequency "
                "is {frequency}. Where the formula takes over, premiums may be lost or "
                "counted twice.",
                days=days,
                frequency=scenario.plan.frequency,
            )
    if 0 < (salary := census.select(_c("salary").median()).item() or 0) < _LOW_SALARY:
        yield note(
            Kind.DATA,
            "plan_salaries_look_monthly",
            "members",
            "Half of the salaries are under {salary:,.0f}. Are they yearly ones?",
            salary=salary,
        )
    if scenario.opening_balances:
        yield note(
            Kind.LIMIT,
            "no_extra_cost",
            "opening_balances",
            "No extra_cost: opening balances do not tell which premiums were paid.",
        )


def _part_time(members: pl.DataFrame) -> Iterator[Note]:
    """Yield how the share worked is applied, and to whom the file gives none."""
    if "part_time" not in members.columns or not len(rows := members.filter(_c("part_time") < 1)):
        return
    yield note(
        Kind.ASSUMPTION,
        "salaries_are_full_time",
        "members",
        "{count:,} of {total:,} members work part time. Their salary is taken as the full-time "
        "one, and their premiums are cut to today's share in every year.",
        total=len(members),
        count=len(rows),
    )
    if len(rows := members.filter(_c("part_time").is_null(), _c("exit_date").is_null())):
        yield note(
            Kind.DATA,
            "part_time_missing",
            "members",
            "Active members with no part_time are taken to work full time (rows {rows}).",
            rows=listed(rows),
        )


def _missing_contributions(census: pl.DataFrame, period: _Period) -> Iterator[Note]:
    """Yield notes on members whose recorded contributions start late or stop early."""
    total, starts = len(census), pl.max_horizontal("admitted", "opens")
    if len(rows := census.filter(_c("first_recorded") >= starts.dt.offset_by(period.length))):
        yield note(
            Kind.DATA,
            "first_contribution_missing",
            "contributions",
            "{count:,} of {total:,} members have no contribution recorded in their "
            "first period, and none is assumed (rows {rows}).",
            count=len(rows),
            total=total,
            rows=listed(rows),
        )
    skipped = _c("last_recorded").dt.offset_by(period.length)
    if len(rows := census.filter(skipped <= _c("recorded"), skipped < _c("stops"))):
        yield note(
            Kind.DATA,
            "last_contributions_missing",
            "contributions",
            "{count:,} of {total:,} members have no contribution recorded in the last "
            "periods up to {day}, the latest date of `contributions`, and none is "
            "assumed (rows {rows}).",
            count=len(rows),
            total=total,
            rows=listed(rows),
            day=rows["recorded"][0],
        )


def _assumed_past(census: pl.DataFrame, today: date, period: _Period) -> Iterator[Note]:
    """Yield notes on members whose premiums or payout before `today` are assumed."""
    total, has_record = len(census), _c("opens").is_not_null() | _c("recorded").is_not_null()
    if len(rows := census.filter(~has_record, _c("affiliation_date") < today)):
        yield note(
            Kind.ASSUMPTION,
            "past_premiums_assumed",
            "members",
            "{count:,} of {total:,} members have no recorded past. Their earlier "
            "premiums are assumed to follow today's formula and salary_growth (rows "
            "{rows}).",
            count=len(rows),
            total=total,
            rows=listed(rows),
        )
    last_record = _c("formula_from") - pl.duration(days=1)
    resumes = last_record.dt.truncate(period.length).dt.offset_by(period.length)
    if len(rows := census.filter(has_record, resumes < today, resumes < _c("stops"))):
        yield note(
            Kind.ASSUMPTION,
            "recent_premiums_assumed",
            "members",
            "{count:,} of {total:,} members have records that stop before {day}. Their "
            "premiums since are assumed to follow today's formula and salary_growth "
            "(rows {rows}).",
            count=len(rows),
            total=total,
            rows=listed(rows),
            day=today,
        )
    not_settled = _c("exit_type").fill_null("dormant") == "dormant"
    if len(rows := census.filter(not_settled, _c("paid") < today)):
        yield note(
            Kind.DATA,
            "members_taken_as_paid_out",
            "members",
            "{count:,} of {total:,} members are past retirement or the plan's end, and "
            "taken as paid out before {day} (rows {rows}).",
            count=len(rows),
            total=total,
            rows=listed(rows),
            day=today,
        )


def listed(members: pl.DataFrame) -> str:
    """These members' rows in the member file, as text that is cut short if they are many."""
    parts = spans(members["row"]).split(", ")
    return ", ".join(parts[:_MOST_ROWS_LISTED] + ["…"] * (len(parts) > _MOST_ROWS_LISTED))
