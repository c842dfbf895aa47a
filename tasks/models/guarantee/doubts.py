"""Warnings of what a plan's files leave open, and what the run assumes in its place."""

from collections.abc import Iterator
from datetime import date

import polars as pl

from schemas.errors import spans
from schemas.scenarios.guarantee import GuaranteeScenario
from tasks.models.base import Inputs

_c = pl.col
# Above nearly every monthly salary, and below nearly every yearly one.
_LOW_SALARY = 9_000
# By frequency: its period, and the days that may lie between two such premiums.
_PERIODS = {"yearly": ("1y", 300, 430), "monthly": ("1mo", 20, 45)}


def doubts(
    scenario: GuaranteeScenario, roll: pl.DataFrame, valuation: int, inputs: Inputs
) -> Iterator[str]:
    today, (period, shortest, longest) = date(valuation, 1, 1), _PERIODS[scenario.plan.frequency]
    resumes = (_c("formula_from") - pl.duration(days=1)).dt.truncate(period).dt.offset_by(period)
    has_record = _c("opens").is_not_null() | _c("recorded").is_not_null()
    starts = pl.max_horizontal("affiliation_date", "opens")
    skipped = _c("last_recorded").dt.offset_by(period)
    by_formula = "are assumed to follow today's formula and salary_growth"
    for text, concerns in {
        "have no contribution recorded in their first period, and none is assumed": (
            _c("first_recorded") >= starts.dt.offset_by(period)
        ),
        f"have no contribution recorded in the last periods up to {roll['recorded'].max()!s}, "
        "the latest date of `contributions`, and none is assumed": (
            (skipped <= _c("recorded")) & (skipped < _c("stops"))
        ),
        f"have no recorded past. Their earlier premiums {by_formula}": (
            ~has_record & (_c("affiliation_date") < today)
        ),
        f"have records that stop before {today}. Their premiums since {by_formula}": (
            has_record & (resumes < today) & (resumes < _c("stops"))
        ),
        f"are past retirement or the plan's end, and taken as paid out before {today}": (
            (_c("exit_type").fill_null("dormant") == "dormant") & (_c("paid") < today)
        ),
    }.items():
        if len(rows := roll.filter(concerns)["row"]):
            which = f" (rows {spans(rows)})" if len(rows) <= 20 < len(roll) else ""
            yield f"{len(rows):,} of {len(roll):,} members {text}{which}."
    if scenario.contributions and len(roll.filter(_c("recorded") < _c("stops"))):
        gaps = _c("date").diff().over("member_id", order_by="date").dt.total_days()
        days = inputs["contributions"].table.select(gaps.median()).item()
        if days is not None and not shortest <= days <= longest:
            yield (
                f"Recorded contributions are about {days:.0f} days apart, but plan.frequency is "
                f"{scenario.plan.frequency}. Where the formula takes over, premiums may be lost "
                "or counted twice."
            )
    if 0 < (salary := roll.select(_c("salary").median()).item() or 0) < _LOW_SALARY:
        yield f"Half of the salaries are under {salary:,.0f}. Are they yearly ones?"
    if scenario.opening_balances:
        yield "No extra_cost: opening balances do not tell which premiums were paid."
